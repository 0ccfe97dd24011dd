using Microsoft.Extensions.Hosting;
using Mynah.Protocol;
using Mynah.Protocol.Agents;
using Mynah.Server.Access;
using Mynah.Server.Data;
using Mynah.Server.Hosting;

namespace Mynah.Server.Agents;

/// <summary>Where agents dial in.</summary>
internal sealed class AgentGateway(Admission admission, SessionServices services, IHostApplicationLifetime lifetime)
{
    private const int MaxMessageBytes = 2 * Journal.MaxRecordBytes;
    private const int MaxCapacity = 1000;
    private const int MaxFactsLength = 16 * 1024;

    private static readonly TimeSpan HelloTimeout = TimeSpan.FromSeconds(30);

    public async Task ConnectAsync(HttpContext context)
    {
        var token = Tokens.Of(context.Request);
        if (!await admission.AcceptsAsync(token))
        {
            throw ApiException.Unauthorized("this is neither the agent secret nor an agent's token");
        }

        using var socket = new MessageSocket(
            context.WebSockets.IsWebSocketRequest
                ? await context.WebSockets.AcceptWebSocketAsync()
                : throw ApiException.BadRequest("this needs a WebSocket; a proxy must pass the Upgrade header on"),
            MaxMessageBytes);
        try
        {
            await ServeAsync(socket, token!, lifetime.ApplicationStopping);
        }
        catch (Exception error) when (MessageSocket.IsBreak(error) && !Database.IsFull(error))
        {
            // The agent will be back, or its leases will run out.
        }
    }

    private async Task ServeAsync(MessageSocket socket, string token, CancellationToken stopping)
    {
        if (await socket.ReceiveAsync(stopping).WaitAsync(HelloTimeout, stopping) is not Hello hello)
        {
            return;
        }

        if (Objection(hello) is { } objection)
        {
            await socket.SendAsync(new Refused(objection), stopping);
        }
        else if (await admission.AdmitAsync(token, hello) is { } id)
        {
            await new AgentSession(services, socket, id, hello).RunAsync(stopping);
        }
    }

    private static string? Objection(Hello hello) => hello switch
    {
        { Protocol: not Hello.CurrentProtocol } =>
            $"the agent speaks protocol {hello.Protocol}, and this server, Mynah {Product.Version}, "
            + $"speaks {Hello.CurrentProtocol}",
        { Key: null or { Length: < 16 } } or { Facts: null } or { Holds: null } =>
            "the agent's greeting is not complete",
        { Facts.Capacity: < 1 or > MaxCapacity } => $"an agent's capacity must be from 1 to {MaxCapacity}",
        _ when StoredJson.Write(hello.Facts).Length > MaxFactsLength =>
            "the agent's name and labels are longer than the limit",
        _ => null,
    };
}
