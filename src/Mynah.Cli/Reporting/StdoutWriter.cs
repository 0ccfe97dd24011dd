using System.Buffers;

namespace Mynah.Cli.Reporting;

/// <summary>
/// Writes to stdout on a dedicated thread, so a slow reader never blocks a step. This also prevents lost logs: an
/// engine drops a stopped container's output unless it is read within seconds.
/// </summary>
internal sealed class StdoutWriter : IDisposable
{
    private const int BatchBytes = 2048;

    private static readonly TimeSpan StallTimeout = TimeSpan.FromSeconds(2);

    // The pause after a large write. Under heavy output, waking for each chunk costs more than writing it.
    private static readonly TimeSpan BatchDelay = TimeSpan.FromMilliseconds(2);

    private readonly object _lock = new();
    private readonly Spool _spool;
    private readonly Action<ReadOnlyMemory<byte>> _write;
    private readonly CancellationToken _cancel;
    private IOException? _failure;
    private long _added;
    private long _written;
    private long _heldAt = long.MaxValue;
    private bool _isClosed;

    /// <param name="spoolFolder">The folder for output that the reader has not consumed yet.</param>
    /// <param name="write">Blocks until the reader has consumed the bytes.</param>
    /// <param name="cancel">After cancellation, the writer does not wait for a stalled reader.</param>
    public StdoutWriter(string spoolFolder, Action<ReadOnlyMemory<byte>> write, CancellationToken cancel)
    {
        _cancel = cancel;
        _spool = new Spool(spoolFolder);
        _write = write;
        new Thread(Drain) { IsBackground = true }.Start();
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        lock (_lock)
        {
            _added += bytes.Length;
            _spool.Add(bytes);
            Monitor.PulseAll(_lock);
        }
    }

    /// <summary>Flushes the output so far, and buffers later output until <see cref="Resume"/> is called.</summary>
    public void Hold()
    {
        lock (_lock)
        {
            _heldAt = _added;
            WaitUntilWritten(_heldAt);
        }
    }

    public void Resume()
    {
        lock (_lock)
        {
            _heldAt = long.MaxValue;
            Monitor.PulseAll(_lock);
        }
    }

    /// <summary>Flushes all output. Throws if any write failed.</summary>
    public void Close()
    {
        Dispose();
        if (_failure is not null)
        {
            throw _failure;
        }
    }

    public void Dispose()
    {
        lock (_lock)
        {
            Resume();
            WaitUntilWritten(_added);
            _isClosed = true;
            _spool.Dispose();
            Monitor.PulseAll(_lock);
        }
    }

    private void WaitUntilWritten(long count)
    {
        // The writer pulses after each write, so a timeout means that the reader has stalled.
        while (_written < count && !_isClosed)
        {
            if (!Monitor.Wait(_lock, StallTimeout) && _cancel.IsCancellationRequested)
            {
                return;
            }
        }
    }

    private void Drain()
    {
        var buffer = new ArrayBufferWriter<byte>();
        while (Take(ref buffer))
        {
            try
            {
                _write(buffer.WrittenMemory);
            }
            catch (IOException error)
            {
                _failure ??= error;
            }

            if (buffer.WrittenCount >= BatchBytes)
            {
                Thread.Sleep(BatchDelay);
            }
        }
    }

    private bool Take(ref ArrayBufferWriter<byte> buffer)
    {
        lock (_lock)
        {
            _written += buffer.WrittenCount;
            Monitor.PulseAll(_lock);
            while (!_isClosed && (_spool.IsEmpty || _written >= _heldAt))
            {
                Monitor.Wait(_lock);
            }

            if (!_isClosed)
            {
                _spool.Take(ref buffer);
            }

            return !_isClosed;
        }
    }
}
