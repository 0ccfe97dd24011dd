using System.Buffers;
using System.Runtime.CompilerServices;

namespace Mynah.Server.Logs;

/// <summary>Splits a log into numbered lines, and remembers its position.</summary>
/// <param name="reader">Where the bytes come from.</param>
/// <param name="start">A position at or before the first line wanted.</param>
/// <param name="firstLine">The number of the first line wanted, from 0.</param>
internal sealed class LogCursor(LogReader reader, LogExtent start, long firstLine)
{
    // A longer line is split into several entries, so that no line has to fit in memory.
    private const int MaxEntryLength = 1 << 20;

    private readonly ArrayBufferWriter<byte> _open = new();
    private long _offset = start.Bytes;
    private long _line = start.LineEnds;
    private long _time;

    // The kind of the piece in which the unfinished line starts.
    private PieceKind _kind;

    public long FirstLine => firstLine;

    /// <summary>
    /// Returns the lines completed since the last call and, if the log is complete, the unfinished last line.
    /// </summary>
    public async IAsyncEnumerable<LogEntry> ReadAsync(StepLog step, [EnumeratorCancellation] CancellationToken cancel)
    {
        await foreach (var piece in reader.ReadAsync(step.Id, _offset, cancel))
        {
            _offset += piece.Bytes.Length;
            _time = piece.Time;
            _kind = _open.WrittenCount == 0 ? piece.Kind : _kind;
            var rest = piece.Bytes;
            for (; rest.Span.IndexOf((byte)'\n') is >= 0 and var end; rest = rest[(end + 1)..], _line++)
            {
                if (_line >= firstLine)
                {
                    _open.Write(rest.Span[..end]);
                    yield return Take(step, isPartial: false);
                }

                _kind = piece.Kind == PieceKind.Command ? PieceKind.Output : piece.Kind;
            }

            _open.Write(_line >= firstLine ? rest.Span : []);
            if (_open.WrittenCount > MaxEntryLength)
            {
                yield return Take(step, isPartial: true);
            }
        }

        if (step.IsComplete && _open.WrittenCount > 0)
        {
            yield return Take(step, isPartial: false);
        }
    }

    private LogEntry Take(StepLog step, bool isPartial)
    {
        // A partial entry holds back its last byte, so every line has a final entry and "\r\n" is never split.
        var last = _open.WrittenSpan is [.., var end] ? end : default;
        var text = _open.WrittenSpan[..^(isPartial || last == '\r' ? 1 : 0)].ToArray();
        _open.ResetWrittenCount();
        if (isPartial)
        {
            _open.Write([last]);
        }

        CommandSource? command = _kind switch
        {
            PieceKind.Command => CommandSource.Runner,
            PieceKind.Unmarked when text.AsSpan().StartsWith("+ "u8) => CommandSource.Guess,
            _ => null,
        };
        _kind = PieceKind.Output;

        var elapsed = Math.Max(_time - (step.Started ?? _time), 0);
        return new LogEntry(_line + 1, step.Id, elapsed / 1000, _line, text, Type: 0, isPartial ? true : null)
        {
            TimeMs = elapsed,
            Command = command,
        };
    }
}

/// <summary>Identifies the log of one step.</summary>
/// <param name="Id">The step's id.</param>
/// <param name="Started">When the step started. The times of lines count from then.</param>
/// <param name="IsComplete">Whether nothing more will be appended.</param>
internal sealed record StepLog(long Id, long? Started, bool IsComplete);
