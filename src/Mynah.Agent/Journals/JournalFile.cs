using System.Buffers;
using System.Text.Json;
using System.Threading.Channels;
using Microsoft.Win32.SafeHandles;
using Mynah.Pipelines.Scheduling;
using Mynah.Protocol.Agents;

namespace Mynah.Agent.Journals;

/// <summary>A workflow's journal on disk. Steps append to the journal without waiting for the server.</summary>
internal sealed class JournalFile : IDisposable
{
    public const int MaxChunkBytes = 64 * 1024;

    private const int MaxPayloadBytes = Journal.MaxRecordBytes - Journal.HeaderBytes;
    private const int MaxUnwritten = 1 << 20;

    private readonly Lock _lock = new();
    private readonly Channel<bool> _grown = Channel.CreateBounded<bool>(1);
    private readonly SafeFileHandle _file;
    private readonly string _path;
    private readonly TimeProvider _clock;

    // Records not yet written to the file. They stay in memory only while the disk is full, and can still be delivered.
    private readonly ArrayBufferWriter<byte> _unwritten = new();
    private long _written;
    private long _lastReport;
    private long? _lastTaken;
    private bool _hasEnded;

    /// <summary>Opens or creates the journal, and truncates a partly written last record.</summary>
    public JournalFile(string path, TimeProvider clock)
    {
        _path = path;
        _clock = clock;
        _file = File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.ReadWrite);
        while (Journal.Read(ReadFile(_written, RandomAccess.GetLength(_file)), out var length) is [.., var last])
        {
            _written += length;
            _hasEnded = last.Kind == RecordKind.End;
        }

        RandomAccess.SetLength(_file, _written);
    }

    private long Length => _written + _unwritten.WrittenCount;

    /// <summary>Returns false and appends nothing if the disk and the memory buffer are both full.</summary>
    /// <param name="step">The step's index.</param>
    /// <param name="bytes">Between 1 and <see cref="MaxChunkBytes"/> bytes.</param>
    /// <param name="kind">A record kind that carries log bytes.</param>
    public bool TryAppendLog(int step, ReadOnlySpan<byte> bytes, RecordKind kind)
    {
        lock (_lock)
        {
            if (_unwritten.WrittenCount > MaxUnwritten && !_file.IsClosed && !TryWriteOut())
            {
                return false;
            }

            Append(kind, step, bytes);
            return true;
        }
    }

    public void Append(int step, StepReport report)
    {
        report = report with { Reason = Shorten(report.Reason) };
        var json = Encode(report);
        Append(RecordKind.Step, step, json.Length <= MaxPayloadBytes ? json : Encode(report with { Tests = null }));
    }

    /// <summary>Writes the end record. All later records are dropped, including a second end record.</summary>
    public void End(WorkflowReport report)
    {
        var json = Encode(report with { Reason = Shorten(report.Reason) });
        if (json.Length > MaxPayloadBytes)
        {
            json = Encode(new WorkflowReport(Status.Failure, "its outputs are larger than the limit of 1 MiB"));
        }

        Append(RecordKind.End, 0, json);
    }

    /// <summary>Waits for the records after an offset. Returns null once the journal is closed.</summary>
    /// <param name="offset">The end of a record.</param>
    /// <param name="pause">Small amounts of output are batched until this long after the previous call.</param>
    /// <param name="cancel">Cancels the wait.</param>
    /// <exception cref="InvalidDataException">The journal lacks that offset, for example after a power cut.</exception>
    public async Task<ReadOnlyMemory<byte>?> NextAsync(long offset, TimeSpan pause, CancellationToken cancel)
    {
        while (true)
        {
            cancel.ThrowIfCancellationRequested();
            _grown.Reader.TryRead(out _);
            TimeSpan wait;
            lock (_lock)
            {
                if (_file.IsClosed)
                {
                    return null;
                }

                wait = WaitBefore(offset, pause);
                if (wait == TimeSpan.Zero)
                {
                    return Take(offset);
                }
            }

            using var timer = new CancellationTokenSource(wait, _clock);
            using var either = CancellationTokenSource.CreateLinkedTokenSource(cancel, timer.Token);
            Task grown = _grown.Reader.WaitToReadAsync(either.Token).AsTask();
            await grown.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    public void Delete()
    {
        Dispose();
        try
        {
            File.Delete(_path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // After a restart the agent claims the workflow, learns that it is closed, and retries the deletion.
        }
    }

    public void Dispose()
    {
        lock (_lock)
        {
            if (!_file.IsClosed && _unwritten.WrittenCount > 0)
            {
                TryWriteOut();
            }

            _file.Dispose();
            _grown.Writer.TryComplete();
        }
    }

    private static byte[] Encode(StepReport report) =>
        JsonSerializer.SerializeToUtf8Bytes(report, AgentJson.Default.StepReport);

    private static byte[] Encode(WorkflowReport report) =>
        JsonSerializer.SerializeToUtf8Bytes(report, AgentJson.Default.WorkflowReport);

    /// <summary>Truncates a reason to fit into a record. A reason can quote any amount of config.</summary>
    private static string? Shorten(string? reason) => reason?[..Math.Min(reason.Length, MaxChunkBytes)];

    private void Append(RecordKind kind, int step, ReadOnlySpan<byte> payload)
    {
        lock (_lock)
        {
            if (_file.IsClosed || _hasEnded)
            {
                return;
            }

            Journal.Write(_unwritten, kind, step, _clock.GetUtcNow().ToUnixTimeMilliseconds(), payload);
            _lastReport = kind is RecordKind.Step or RecordKind.End ? Length : _lastReport;
            _hasEnded = kind == RecordKind.End;
            TryWriteOut();
            _grown.Writer.TryWrite(true);
        }
    }

    private bool TryWriteOut()
    {
        try
        {
            RandomAccess.Write(_file, _unwritten.WrittenSpan, _written);
        }
        catch (IOException)
        {
            return false;
        }

        _written += _unwritten.WrittenCount;
        _unwritten.ResetWrittenCount();
        return true;
    }

    private TimeSpan WaitBefore(long offset, TimeSpan pause)
    {
        // The server closes a finished journal once it has every record. If it asks for more, the two copies differ.
        if (offset == Length && !_hasEnded)
        {
            return Timeout.InfiniteTimeSpan;
        }

        var isLittleOutput = _lastReport <= offset && Length - offset is > 0 and <= MaxChunkBytes;
        var left = isLittleOutput && _lastTaken is { } last ? pause - _clock.GetElapsedTime(last) : TimeSpan.Zero;
        return left > TimeSpan.Zero ? left : TimeSpan.Zero;
    }

    private ReadOnlyMemory<byte> Take(long offset)
    {
        _lastTaken = _clock.GetTimestamp();
        var bytes = ReadOnlyMemory<byte>.Empty;
        if (offset >= 0 && offset < Length)
        {
            bytes = offset < _written ? ReadFile(offset, _written) : ReadUnwritten((int)(offset - _written));
        }

        Journal.Read(bytes, out var length);
        return length > 0
            ? bytes[..length]
            : throw new InvalidDataException("a journal has lost some of what the server has of it");
    }

    private byte[] ReadUnwritten(int from) =>
        _unwritten.WrittenSpan.Slice(from, Math.Min(_unwritten.WrittenCount - from, Journal.MaxRecordBytes)).ToArray();

    private ReadOnlyMemory<byte> ReadFile(long from, long to)
    {
        var bytes = new byte[Math.Min(to - from, Journal.MaxRecordBytes)];
        return bytes.AsMemory(0, RandomAccess.Read(_file, bytes, from));
    }
}
