using System.Net;
using System.Net.Sockets;
using System.Net.WebSockets;
using Mynah.Protocol.Agents;

namespace Mynah.Agent.Connection;

/// <summary>The servers that an agent can connect to, and the current choice.</summary>
internal sealed class ServerPool(AgentOptions options) : IDisposable
{
    // A job message contains a whole workflow, which can be large.
    private const int MaxMessageBytes = 128 << 20;

    private static readonly TimeSpan ConnectTimeout = TimeSpan.FromSeconds(15);

    private int _index;
    private CancellationTokenSource _switched = new();

    public Uri Current => options.Servers[_index % options.Servers.Count];

    /// <summary>Follows no redirect, which could leak a lease. Calls use their own cancellation tokens.</summary>
    public HttpClient Http { get; } = new(new SocketsHttpHandler
    {
        AllowAutoRedirect = false,
        ConnectTimeout = ConnectTimeout,
        ConnectCallback = ConnectSocketAsync,
    })
    {
        Timeout = Timeout.InfiniteTimeSpan,
    };

    /// <summary>Cancelled when the agent switches servers, so that a hung server cannot block a transfer.</summary>
    public CancellationToken Switched => Volatile.Read(ref _switched).Token;

    public void SwitchToNext()
    {
        if (options.Servers.Count > 1)
        {
            _index = (_index + 1) % options.Servers.Count;
            _ = Interlocked.Exchange(ref _switched, new CancellationTokenSource()).CancelAsync();
        }
    }

    /// <exception cref="AgentException">The server rejects the agent's secret.</exception>
    public async Task<MessageSocket> ConnectAsync(CancellationToken cancel)
    {
        var scheme = Current.Scheme == "https" ? "wss" : "ws";
        var address = new UriBuilder(new Uri(Current, AgentRoutes.Connect)) { Scheme = scheme };
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        timeout.CancelAfter(ConnectTimeout);
        var socket = new ClientWebSocket();
        try
        {
            socket.Options.CollectHttpResponseDetails = true;
            socket.Options.SetRequestHeader("Authorization", $"Bearer {options.Secret.Reveal()}");
            await socket.ConnectAsync(address.Uri, Http, timeout.Token);
            return new MessageSocket(socket, MaxMessageBytes);
        }
        catch (Exception error)
        {
            socket.Dispose();
            throw socket.HttpStatusCode switch
            {
                HttpStatusCode.Unauthorized => new AgentException(
                    $"{Current} refuses this agent: MYNAH_AGENT_SECRET must be the server's, or an agent's token"),
                HttpStatusCode.BadRequest => new IOException(
                    "no WebSocket was opened; a proxy must pass the Upgrade header on",
                    error),
                _ => new IOException(error.Cause()),
            };
        }
    }

    public void Dispose()
    {
        Http.Dispose();
        _switched.Dispose();
    }

    /// <summary>Enables TCP keep-alive, so that a download from a machine that lost power does not hang.</summary>
    private static async ValueTask<Stream> ConnectSocketAsync(
        SocketsHttpConnectionContext context,
        CancellationToken cancel)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive, true);
            socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveTime, 30);
            socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveInterval, 5);
            await socket.ConnectAsync(context.DnsEndPoint, cancel);
            return new NetworkStream(socket, ownsSocket: true);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }
}
