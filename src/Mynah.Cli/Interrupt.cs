using System.Runtime.InteropServices;

namespace Mynah.Cli;

/// <summary>Ctrl-C, a kill or a closed terminal asks for a clean stop. A Ctrl-C after that ends the process.</summary>
internal sealed class Interrupt : IDisposable
{
    // One key press can arrive twice: from the terminal, and passed on by a wrapper such as timeout or make.
    private const int EchoMilliseconds = 1000;

    private readonly CancellationTokenSource _source = new();
    private readonly PosixSignalRegistration[] _registrations;
    private long _firstAt;

    public Interrupt()
    {
        PosixSignal[] signals = [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP];
        _registrations = [.. signals.Select(signal => PosixSignalRegistration.Create(signal, Handle))];
    }

    public CancellationToken Token => _source.Token;

    public void Dispose()
    {
        Array.ForEach(_registrations, registration => registration.Dispose());
        _source.Dispose();
    }

    private void Handle(PosixSignalContext context)
    {
        var now = Environment.TickCount64;
        var firstAt = Interlocked.CompareExchange(ref _firstAt, now, 0);
        context.Cancel = firstAt == 0 || now - firstAt < EchoMilliseconds || context.Signal != PosixSignal.SIGINT;
        _ = _source.CancelAsync();
    }
}
