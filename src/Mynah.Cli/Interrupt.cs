using System.Runtime.InteropServices;

namespace Mynah.Cli;

/// <summary>
/// Ctrl-C, a kill or a closed terminal asks for a clean stop. A Ctrl-C after that ends the process, unless the command
/// has a use for a second signal; then it takes a third.
/// </summary>
internal sealed class Interrupt : IDisposable
{
    // One key press can arrive twice: from the terminal, and passed on by a wrapper such as timeout or make.
    private const int EchoMilliseconds = 1000;

    // Signals belong to the process, and the parser hands an action only the token of the first.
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

    /// <summary>For a command whose clean stop may take long: a second Ctrl-C or kill asks it to hurry.</summary>
    public static CancellationToken HeedSecond() => SecondSource.Value.Token;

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
                Insist(context, now);
            }
        }
    }

    private void Insist(PosixSignalContext context, long now)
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
