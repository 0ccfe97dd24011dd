using System.Runtime.InteropServices;

namespace Mynah.Cli;

/// <summary>
/// Turns SIGINT, SIGTERM or SIGHUP into a graceful stop. A second Ctrl-C ends the process. If the command handles a
/// second signal itself, the third Ctrl-C ends the process.
/// </summary>
internal sealed class Interrupt : IDisposable
{
    // One Ctrl-C can arrive twice: from the terminal, and forwarded by a wrapper such as timeout or make.
    private const int EchoMilliseconds = 1000;

    // Static, because signals are process-wide and the parser passes an action only the first signal's token.
    private static readonly Lazy<CancellationTokenSource> SecondSource = new(() => new CancellationTokenSource());

    private readonly Lock _lock = new();
    private readonly CancellationTokenSource _first = new();
    private readonly PosixSignalRegistration[] _registrations;
    private long? _lastAt;

    public Interrupt()
    {
        PosixSignal[] signals = [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP];
        _registrations = [.. signals.Select(signal => PosixSignalRegistration.Create(signal, Handle))];
    }

    public CancellationToken Token => _first.Token;

    /// <summary>
    /// Returns a token that a second SIGINT or SIGTERM cancels. For commands whose graceful stop is slow.
    /// </summary>
    public static CancellationToken WatchSecondSignal() => SecondSource.Value.Token;

    public void Dispose()
    {
        Array.ForEach(_registrations, registration => registration.Dispose());
        _first.Dispose();
    }

    private void Handle(PosixSignalContext context)
    {
        var now = Environment.TickCount64;
        context.Cancel = true;
        lock (_lock)
        {
            if (_lastAt is null)
            {
                _lastAt = now;
                _ = _first.CancelAsync();
            }
            else if (now - _lastAt >= EchoMilliseconds && context.Signal != PosixSignal.SIGHUP)
            {
                HandleRepeat(context, now);
            }
        }
    }

    private void HandleRepeat(PosixSignalContext context, long now)
    {
        if (SecondSource is { IsValueCreated: true, Value.IsCancellationRequested: false })
        {
            _lastAt = now;
            _ = SecondSource.Value.CancelAsync();
        }
        else
        {
            context.Cancel = context.Signal != PosixSignal.SIGINT;
        }
    }
}
