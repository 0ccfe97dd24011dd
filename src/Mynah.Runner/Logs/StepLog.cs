using System.Buffers;
using System.Text;
using Mynah.Runner.Secrets;
using Mynah.Runner.Workflows;

namespace Mynah.Runner.Logs;

/// <summary>One step's log. All text is masked. Writers block while the observer is busy.</summary>
public sealed class StepLog
{
    private readonly Lock _lock = new();
    private readonly SecretSet _secrets;
    private readonly IWorkflowObserver _observer;
    private readonly int _step;
    private bool _lineIsOpen;

    internal StepLog(int step, SecretSet secrets, IWorkflowObserver observer)
    {
        _step = step;
        _secrets = secrets;
        _observer = observer;
        CommandMark = observer is ICommandObserver ? new CommandMark() : null;
    }

    /// <summary>Null if the observer does not distinguish commands from output.</summary>
    internal CommandMark? CommandMark { get; }

    internal SecretPatterns Patterns => _secrets.Patterns;

    /// <summary>Writes a message from the runner as one line.</summary>
    public void Note(string text)
    {
        var line = Encoding.UTF8.GetBytes(Mask(text) + "\n");
        lock (_lock)
        {
            EndLine();
            Append(line);
        }
    }

    /// <summary>Shows a temporary status, such as a pull's progress. The status is not stored in the log.</summary>
    public void Progress(string? text) => _observer.StepProgressed(_step, text is null ? null : Mask(text));

    /// <summary>Opens a channel for one output stream of a process.</summary>
    public LogChannel OpenChannel() => new(this, new Masker(Patterns));

    internal string Mask(string text)
    {
        var masker = new Masker(Patterns);
        var masked = new ArrayBufferWriter<byte>();
        masker.Write(Encoding.UTF8.GetBytes(text), masked);
        masker.Complete(masked);
        return Encoding.UTF8.GetString(masked.WrittenSpan);
    }

    internal void Append(ReadOnlySpan<byte> masked, bool startsWithCommand = false)
    {
        if (masked.IsEmpty)
        {
            return;
        }

        lock (_lock)
        {
            if (startsWithCommand && !_lineIsOpen && _observer is ICommandObserver commands)
            {
                commands.CommandLogged(_step, masked);
            }
            else
            {
                _observer.StepLogged(_step, masked);
            }

            _lineIsOpen = masked[^1] != '\n';
        }
    }

    internal void EndLine()
    {
        lock (_lock)
        {
            if (_lineIsOpen)
            {
                Append("\n"u8);
            }
        }
    }
}
