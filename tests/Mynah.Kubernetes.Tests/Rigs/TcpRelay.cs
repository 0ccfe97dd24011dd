using System.Collections.Concurrent;
using System.Net.Sockets;

namespace Mynah.Kubernetes.Tests.Rigs;

/// <summary>A relay on loopback between the backend and the API server, whose connections a test can cut.</summary>
internal sealed class TcpRelay : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly ConcurrentDictionary<TcpClient, bool> _open = new();
    private readonly Uri _server;
    private int _refusals;

    public TcpRelay(Uri server)
    {
        _server = server;
        _listener.Start();
        _ = AcceptAsync();
    }

    public Uri Address =>
        new UriBuilder(_server) { Host = "127.0.0.1", Port = ((IPEndPoint)_listener.LocalEndpoint).Port }.Uri;

    /// <summary>Drops every connection, and the next few too, as a server does that restarts.</summary>
    public void Cut()
    {
        Volatile.Write(ref _refusals, 3);
        foreach (var client in _open.Keys)
        {
            client.Dispose();
        }
    }

    public void Dispose()
    {
        _listener.Dispose();
        Cut();
    }

    private async Task AcceptAsync()
    {
        while (true)
        {
            _ = RelayAsync(await _listener.AcceptTcpClientAsync());
        }
    }

    private async Task RelayAsync(TcpClient accepted)
    {
        using var client = accepted;
        using var server = new TcpClient { NoDelay = true };
        if (Interlocked.Decrement(ref _refusals) < 0)
        {
            _open[client] = client.NoDelay = true;
            await server.ConnectAsync(_server.Host, _server.Port);
            var (near, far) = (client.GetStream(), server.GetStream());
            await Task.WhenAny(near.CopyToAsync(far), far.CopyToAsync(near));
            _open.TryRemove(client, out _);
        }
    }
}
