using System.Buffers;
using System.Text.Json;
using System.Threading.Channels;
using Microsoft.Win32.SafeHandles;
using Mynah.Pipelines.Scheduling;
using Mynah.Protocol.Agents;

namespace Mynah.Agent.Journals;

/// <summary>A workflow's journal on disk. Steps append to it at their own pace, whatever the server does.</summary>
internal sealed class JournalFile : IDisposable
{
    private const int LongestPiece = 64 * 1024;
    private const int MaxUnwritten = 1 << 20;

    private readonly Lock _lock = new();
    private readonly Channel<bool> _grown = Channel.CreateBounded<bool>(1);
    private readonly SafeFileHandle _file;
    private readonly string _path;
    private readonly TimeProvider _clock;

    // What follows the file. It stays here only while the disk is full, so that the failure can still be delivered.
    private readonly ArrayBufferWriter<byte> _unwritten = new();
    private long _written;
    private long _lastReport;
    private long? _lastTaken;

    /// <summary>Opens the journal that is there, less a record that was cut short, or makes an empty one.</summary>
    public JournalFile(string path, TimeProvider clock)
    {
        _path = path;
        _clock = clock;
        _file = File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.ReadWrite);
        while (Journal.Read(ReadFile(_written, RandomAccess.GetLength(_file)), out var length) is [.., var last])
        {
            _written += length;
            HasEnded = last.Kind == RecordKind.End;
        }

        RandomAccess.SetLength(_file, _written);
    }

    public bool HasEnded { get; private set; }

    /// <exception cref="IOException">The disk is full.</exception>
    public void AppendLog(int step, ReadOnlySpan<byte> bytes)
    {
        for (; !bytes.IsEmpty; bytes = bytes[Math.Min(bytes.Length, LongestPiece)..])
        {
            Append(RecordKind.Log, step, bytes[..Math.Min(bytes.Length, LongestPiece)]);
        }
    }

    public void Append(int step, StepReport report) =>
        Append(RecordKind.Step, step, JsonSerializer.SerializeToUtf8Bytes(report, AgentJson.Default.StepReport));

    public void End(WorkflowReport report)
    {
        var json = JsonSerializer.SerializeToUtf8Bytes(report, AgentJson.Default.WorkflowReport);
        if (json.Length > Journal.MaxRecordBytes - Journal.HeaderBytes)
        {
            End(new WorkflowReport(Status.Failure, "its outputs are larger than the limit of 1 MiB"));
            return;
        }

        Append(RecordKind.End, 0, json);
    }

    /// <summary>Waits for the records after an offset. Null once the journal is deleted.</summary>
    /// <param name="offset">The end of a record.</param>
    /// <param name="pause">A little output alone is kept back until this long after the last call.</param>
    /// <param name="cancel">Stops the waiting.</param>
    /// <exception cref="InvalidDataException">The journal lacks that offset, as after a power cut.</exception>
    public async Task<ReadOnlyMemory<byte>?> NextAsync(long offset, TimeSpan pause, CancellationToken cancel)
    {
        do
        {
            _grown.Reader.TryRead(out _);
            TimeSpan wait;
            lock (_lock)
            {
                var waiting = _written + _unwritten.WrittenCount - offset;
                var isUrgent = _lastReport > offset || waiting is < 0 or > LongestPiece || _lastTaken is null;
                wait = waiting == 0 ? Timeout.InfiniteTimeSpan
                    : isUrgent ? default
                    : pause - _clock.GetElapsedTime(_lastTaken!.Value);
                if (_file.IsClosed || (waiting != 0 && wait <= TimeSpan.Zero))
                {
                    return _file.IsClosed ? default(ReadOnlyMemory<byte>?) : Take(offset);
                }
            }

            using var timer = new CancellationTokenSource(wait, _clock);
            using var either = CancellationTokenSource.CreateLinkedTokenSource(cancel, timer.Token);
            await ((Task)_grown.Reader.WaitToReadAsync(either.Token).AsTask())
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
        while (!cancel.IsCancellationRequested);

        throw new OperationCanceledException(cancel);
    }

    public void Delete()
    {
        Dispose();
        File.Delete(_path);
    }

    public void Dispose()
    {
        lock (_lock)
        {
            _file.Dispose();
            _grown.Writer.TryComplete();
        }
    }

    private void Append(RecordKind kind, int step, ReadOnlySpan<byte> payload)
    {
        lock (_lock)
        {
            if (_file.IsClosed || HasEnded)
            {
                return;
            }

            if (kind == RecordKind.Log && _unwritten.WrittenCount + payload.Length > MaxUnwritten)
            {
                throw new IOException("the agent's disk is full, so the log cannot be kept");
            }

            Journal.Write(_unwritten, kind, step, _clock.GetUtcNow().ToUnixTimeMilliseconds(), payload);
            _lastReport = kind == RecordKind.Log ? _lastReport : _written + _unwritten.WrittenCount;
            HasEnded = kind == RecordKind.End;
            WriteOut();
            _grown.Writer.TryWrite(true);
        }
    }

    private void WriteOut()
    {
        try
        {
            RandomAccess.Write(_file, _unwritten.WrittenSpan, _written);
            _written += _unwritten.WrittenCount;
            _unwritten.ResetWrittenCount();
        }
        catch (IOException)
        {
            // The next record tries again.
        }
    }

    private ReadOnlyMemory<byte> Take(long offset)
    {
        _lastTaken = _clock.GetTimestamp();
        var bytes = offset < _written ? ReadFile(offset, _written)
            : _unwritten.WrittenSpan[(int)Math.Min(offset - _written, _unwritten.WrittenCount)..].ToArray();
        Journal.Read(bytes[..Math.Min(bytes.Length, Journal.MaxRecordBytes)], out var length);
        return length > 0
            ? bytes[..length]
            : throw new InvalidDataException("a journal is shorter than what the server has of it");
    }

    private ReadOnlyMemory<byte> ReadFile(long from, long to)
    {
        var bytes = new byte[Math.Min(to - from, Journal.MaxRecordBytes)];
        return bytes.AsMemory(0, RandomAccess.Read(_file, bytes, from));
    }
}
