using Microsoft.Extensions.Hosting;
using Mynah.Protocol;
using Mynah.Protocol.Agents;

namespace Mynah.Server.Dispatch.Agents;

/// <summary>The WebSocket that agents connect to.</summary>
internal sealed class AgentSocketRoutes(SessionServices services, IHostApplicationLifetime lifetime)
{
    private const int MaxMessageBytes = 2 * Journal.MaxRecordBytes;
    private const int MaxCapacity = 1000;
    private const int MaxFactsLength = 16 * 1024;

    private static readonly TimeSpan HelloTimeout = TimeSpan.FromSeconds(30);

    public void Map(IEndpointRouteBuilder routes) =>
        routes.MapGet(AgentRoutes.Connect, ConnectAsync).Allow(Audience.CheckedByHandler).ExcludeFromDescription();

    private async Task ConnectAsync(HttpContext context)
    {
        if (BearerToken.Of(context.Request) is not { } token || !await services.AgentRegistry.AcceptsAsync(token))
        {
            throw Errors.Unauthenticated("this is neither the agent secret nor an agent's token");
        }

        if (!context.WebSockets.IsWebSocketRequest)
        {
            throw Errors.Invalid("this needs a WebSocket; a proxy must pass the Upgrade header on");
        }

        using var socket = new MessageSocket(await context.WebSockets.AcceptWebSocketAsync(), MaxMessageBytes);
        try
        {
            if (await ServeAsync(socket, token, lifetime.ApplicationStopping) is { } refusal)
            {
                await socket.SendAndCloseAsync(refusal);
            }
        }
        catch (Exception error) when (Database.IsFull(error))
        {
            services.Log.Failed("serving an agent", error);
            await socket.SendAndCloseAsync(new Refused("the server's disk is full"));
        }
        catch (Exception error) when (Database.IsUnavailable(error))
        {
            await socket.SendAndCloseAsync(new Refused("the server cannot reach its database"));
        }
        catch (InvalidDataException error)
        {
            services.Log.Warn($"an agent was cut off: {error.Message}");
            await socket.SendAndCloseAsync(new Refused(error.Message));
        }
        catch (Exception error) when (MessageSocket.IsDisconnect(error))
        {
            // The agent will reconnect, or its leases will expire.
        }
    }

    /// <summary>Returns the refusal to send before closing, if any.</summary>
    private async Task<Refused?> ServeAsync(MessageSocket socket, string token, CancellationToken stopping)
    {
        if (await socket.ReceiveAsync(HelloTimeout, stopping) is not Hello hello)
        {
            throw new InvalidDataException("it did not begin with a greeting");
        }

        if (Validate(hello) is { } objection)
        {
            return new Refused(objection, IsFinal: true);
        }

        return await services.AgentRegistry.IdentifyAsync(token, hello) is { } id
            ? await new AgentSession(services, socket, id, hello).RunAsync(stopping)
            : null;
    }

    private static string? Validate(Hello hello) => hello switch
    {
        { Protocol: not Hello.CurrentProtocol } =>
            $"the agent speaks protocol {hello.Protocol}, and this server, Mynah {Product.Version}, "
            + $"speaks {Hello.CurrentProtocol}",
        _ when !IsComplete(hello) => "the agent's greeting is not complete",
        { Facts.Capacity: < 1 or > MaxCapacity } => $"an agent's capacity must be from 1 to {MaxCapacity}",
        _ when StoredJson.Write(hello.Facts).Length > MaxFactsLength =>
            $"the agent's name and labels are longer than the limit of {MaxFactsLength} characters",
        _ => null,
    };

    /// <summary>A member that is missing from the JSON is null, even if its type is not nullable.</summary>
    private static bool IsComplete(Hello hello) =>
        hello is { Key.Length: >= 16, Process.Length: <= 255, Holds: not null }
        && hello.Facts is { Name: not null, Version: not null, Platform: not null, Backend: not null, Labels: not null }
        && hello.Facts.Labels.Values.All(value => value is not null);
}
