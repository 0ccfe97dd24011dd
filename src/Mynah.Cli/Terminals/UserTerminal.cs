using System.Text;
using Mynah.Runner.Backends;

namespace Mynah.Cli.Terminals;

/// <summary>Reads the keyboard and writes to stderr, because stdout may be piped to a program.</summary>
internal sealed class UserTerminal : ITerminal
{
    private const int PollMilliseconds = 50;

    public static bool IsInteractive => Libc.IsTerminal(Libc.Input) && Libc.IsTerminal(Libc.Errors);

    public static (int Columns, int Rows) Window =>
        Libc.WindowOf(Libc.Output) ?? Libc.WindowOf(Libc.Errors) ?? (80, 24);

    public (int Columns, int Rows)? Size => IsInteractive ? Window : null;

    public IDisposable PassKeysThrough()
    {
        var modes = new byte[Libc.TerminalModesSize];
        if (!IsInteractive || Libc.GetModes(Libc.Input, modes) != 0)
        {
            return new SavedModes(null);
        }

        var raw = modes.ToArray();
        Libc.MakeRaw(raw);
        _ = Libc.SetModes(Libc.Input, 0, raw);
        return new SavedModes(modes);
    }

    public Task<int> ReadAsync(Memory<byte> buffer, CancellationToken cancel) => Task.Factory.StartNew(
        () =>
        {
            while (!Libc.WaitForInput(PollMilliseconds) || cancel.IsCancellationRequested)
            {
                cancel.ThrowIfCancellationRequested();
            }

            return Libc.ReadInput(buffer.Span);
        },
        cancel,
        TaskCreationOptions.LongRunning,
        TaskScheduler.Default);

    public void Write(ReadOnlySpan<byte> bytes) => Libc.WriteAll(Libc.Errors, bytes);

    public async Task<bool> ConfirmAsync(string question, CancellationToken cancel)
    {
        // A key that was pressed while the steps ran must not count as the answer.
        Libc.DiscardInput();
        Messages.Ask($"{question} [y/N] ");
        var answer = new byte[256];
        var length = await ReadAsync(answer, cancel);
        Messages.WriteStderr(answer.AsSpan(0, length).EndsWith("\n"u8) ? "" : "\n");
        return Encoding.UTF8.GetString(answer, 0, length).Trim().ToUpperInvariant() is "Y" or "YES";
    }

    private sealed class SavedModes(byte[]? modes) : IDisposable
    {
        public void Dispose() => _ = modes is null ? 0 : Libc.SetModes(Libc.Input, 0, modes);
    }
}
