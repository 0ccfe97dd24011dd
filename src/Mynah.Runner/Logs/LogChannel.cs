using System.Buffers;
using Mynah.Runner.Secrets;

namespace Mynah.Runner.Logs;

/// <summary>
/// Writes one stream, such as stderr, to a log. Each stream is masked separately and written in whole lines, so that
/// another stream cannot split a secret or a line.
/// </summary>
public sealed class LogChannel : IDisposable
{
    private const int MaxHeldBytes = 64 * 1024;

    private readonly StepLog _log;
    private readonly Masker _masker;
    private ArrayBufferWriter<byte> _masked = new();
    private ArrayBufferWriter<byte> _spare = new();

    // The length of a partial command mark at the end of the last write. These bytes are held back.
    private int _matched;
    private bool _startsWithCommand;

    internal LogChannel(StepLog log, Masker masker)
    {
        _log = log;
        _masker = masker;
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        if (_log.CommandMark is not { Bytes: var mark })
        {
            WriteText(bytes);
            return;
        }

        while (!bytes.IsEmpty)
        {
            bytes = _matched > 0 ? ReadMark(bytes, mark) : ReadUpToMark(bytes, mark);
        }
    }

    public void Dispose()
    {
        ReleaseMatched();
        _masker.Complete(_masked);
        Pass(_masked.WrittenCount);
        _log.EndLine();
    }

    private ReadOnlySpan<byte> ReadUpToMark(ReadOnlySpan<byte> bytes, byte[] mark)
    {
        var start = bytes.IndexOf(mark);
        if (start < 0)
        {
            start = bytes.LastIndexOf(mark[0]);
        }

        WriteText(start < 0 ? bytes : bytes[..start]);
        _matched = start < 0 ? 0 : 1;
        return start < 0 ? [] : bytes[(start + 1)..];
    }

    private ReadOnlySpan<byte> ReadMark(ReadOnlySpan<byte> bytes, byte[] mark)
    {
        var common = bytes.CommonPrefixLength(mark.AsSpan(_matched));
        _matched += common;
        if (_matched == mark.Length)
        {
            _matched = 0;
            StartCommand();
        }
        else if (common < bytes.Length)
        {
            ReleaseMatched();
        }

        return bytes[common..];
    }

    /// <summary>Writes a held-back partial match as ordinary output.</summary>
    private void ReleaseMatched()
    {
        WriteText((_log.CommandMark?.Bytes).AsSpan(0, _matched));
        _matched = 0;
    }

    /// <summary>Flags the next line as a command, unless the mark appeared in the middle of a line.</summary>
    private void StartCommand()
    {
        _masker.Complete(_masked);
        Pass(_masked.WrittenSpan.LastIndexOfAny("\n\r"u8) + 1);
        _startsWithCommand |= _masked.WrittenCount == 0;
    }

    private void WriteText(ReadOnlySpan<byte> bytes)
    {
        var searched = _masked.WrittenCount;
        _masker.ExtendPatterns(_log.Patterns);
        _masker.Write(bytes, _masked);

        var lineEnd = _masked.WrittenSpan[searched..].LastIndexOfAny("\n\r"u8);
        if (lineEnd >= 0)
        {
            Pass(searched + lineEnd + 1);
        }
        else if (_masked.WrittenCount > MaxHeldBytes)
        {
            Pass(_masked.WrittenCount);
        }
    }

    private void Pass(int count)
    {
        _log.Append(_masked.WrittenSpan[..count], _startsWithCommand);
        _startsWithCommand &= count == 0;
        _spare.Write(_masked.WrittenSpan[count..]);
        _masked.ResetWrittenCount();
        (_masked, _spare) = (_spare, _masked);
    }
}
