using System.Buffers;
using Mynah.Runner.Secrets;

namespace Mynah.Runner.Logs;

/// <summary>
/// Carries one stream, such as stderr, into a log. Each stream is masked apart and passed on in whole lines, so that
/// another stream cannot cut into a secret or a line.
/// </summary>
public sealed class LogChannel : IDisposable
{
    private const int MaxHeldBytes = 64 * 1024;

    private readonly StepLog _log;
    private readonly Masker _masker;
    private ArrayBufferWriter<byte> _masked = new();
    private ArrayBufferWriter<byte> _spare = new();

    internal LogChannel(StepLog log, Masker masker)
    {
        _log = log;
        _masker = masker;
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        var searched = _masked.WrittenCount;
        _masker.Widen(_log.Patterns);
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

    public void Dispose()
    {
        _masker.Complete(_masked);
        Pass(_masked.WrittenCount);
        _log.EndLine();
    }

    private void Pass(int count)
    {
        _log.Append(_masked.WrittenSpan[..count]);
        _spare.Write(_masked.WrittenSpan[count..]);
        _masked.ResetWrittenCount();
        (_masked, _spare) = (_spare, _masked);
    }
}
