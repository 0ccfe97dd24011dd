using System.Net.Sockets;

namespace Mynah.Cli.Tests.Faults.Seeded;

/// <summary>Passes each connection on to the next server in turn, as a plain load balancer does.</summary>
internal sealed class Relay : IDisposable
{
    private readonly TcpListener _listener = new(Installation.NewAddress());
    private readonly IPEndPoint[] _targets;
    private Task _open = Task.CompletedTask;

    public Relay(params IPEndPoint[] targets)
    {
        _targets = targets;
        _listener.Start();
        _ = AcceptAsync();
    }

    public IPEndPoint Address => (IPEndPoint)_listener.LocalEndpoint;

    /// <summary>Nothing passes until then, not even a hang-up. What was sent meanwhile arrives late.</summary>
    public void CutUntil(Task healed) => Volatile.Write(ref _open, healed);

    public void Dispose() => _listener.Dispose();

    private async Task AcceptAsync()
    {
        for (var turn = 0; ; turn++)
        {
            _ = RelayAsync(await _listener.AcceptTcpClientAsync(), _targets[turn % _targets.Length]);
        }
    }

    private async Task RelayAsync(TcpClient accepted, IPEndPoint target)
    {
        using var client = accepted;
        using var server = new TcpClient { NoDelay = client.NoDelay = true };
        await server.ConnectAsync(target);
        var (near, far) = (client.GetStream(), server.GetStream());
        await Task.WhenAny(PassAsync(near, far), PassAsync(far, near));
        await Volatile.Read(ref _open);
    }

    private async Task PassAsync(Stream from, Stream to)
    {
        var buffer = new byte[16 * 1024];
        while (await from.ReadAsync(buffer) is > 0 and var count)
        {
            await Volatile.Read(ref _open);
            await to.WriteAsync(buffer.AsMemory(0, count));
        }
    }
}
