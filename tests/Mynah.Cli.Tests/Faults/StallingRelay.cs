using System.Net.Sockets;

namespace Mynah.Cli.Tests.Faults;

/// <summary>Passes connections on, and holds chosen uploads still after their first MiB.</summary>
internal sealed class StallingRelay : IDisposable
{
    private const int Passes = 1 << 20;

    private readonly TcpListener _listener = new(Installation.NewAddress());
    private readonly IPEndPoint _target;
    private int _uploads;

    public StallingRelay(IPEndPoint target)
    {
        _target = target;
        _listener.Start();
        _ = AcceptAsync();
    }

    public IPEndPoint Address => (IPEndPoint)_listener.LocalEndpoint;

    /// <summary>Whether the upload with this number, from 1, is held until its server hangs up.</summary>
    public Func<int, bool> Stalls { get; init; } = _ => false;

    public int Uploads => Volatile.Read(ref _uploads);

    public void Dispose() => _listener.Dispose();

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
        using var server = new TcpClient();
        await server.ConnectAsync(_target);
        var replies = server.GetStream().CopyToAsync(client.GetStream());
        await Task.WhenAny(replies, SendAsync(client.GetStream(), server.GetStream(), replies));
    }

    private async Task SendAsync(Stream from, Stream to, Task hungUp)
    {
        var buffer = new byte[64 * 1024];
        var passed = 0L;
        while (await from.ReadAsync(buffer) is > 0 and var count)
        {
            passed = buffer.AsSpan(0, count).StartsWith("PUT "u8) ? 0 : passed;
            await to.WriteAsync(buffer.AsMemory(0, count));
            if (passed < Passes && passed + count >= Passes && Stalls(Interlocked.Increment(ref _uploads)))
            {
                await hungUp;
                return;
            }

            passed += count;
        }
    }
}
