using System.Buffers;

namespace Mynah.Cli.Reporting;

/// <summary>
/// Writes to stdout from a thread of its own, so that a slow reader never holds a step up. That also protects the log:
/// an engine drops the output of a stopped container that is not read within seconds.
/// </summary>
internal sealed class Outlet : IDisposable
{
    private const int FloodBytes = 2048;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    // To be woken for each piece of a flood costs more than writing it.
    private static readonly TimeSpan Gathering = TimeSpan.FromMilliseconds(2);

    private readonly object _gate = new();
    private readonly Spool _spool;
    private readonly Action<ReadOnlyMemory<byte>> _write;
    private readonly CancellationToken _cancel;
    private IOException? _failure;
    private long _added;
    private long _written;
    private long _heldAt = long.MaxValue;
    private bool _isClosed;

    /// <param name="spoolFolder">Where what the reader has not taken yet may be kept.</param>
    /// <param name="write">Blocks until the reader has taken the bytes.</param>
    /// <param name="cancel">After this, a reader that has stopped reading is not waited for.</param>
    public Outlet(string spoolFolder, Action<ReadOnlyMemory<byte>> write, CancellationToken cancel)
    {
        _cancel = cancel;
        _spool = new Spool(spoolFolder);
        _write = write;
        new Thread(Drain) { IsBackground = true }.Start();
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        lock (_gate)
        {
            _added += bytes.Length;
            _spool.Add(bytes);
            Monitor.PulseAll(_gate);
        }
    }

    /// <summary>Waits until all that came so far is out, and keeps back what follows until it is resumed.</summary>
    public void Hold()
    {
        lock (_gate)
        {
            _heldAt = _added;
            WaitUntilWritten(_heldAt);
        }
    }

    public void Resume()
    {
        lock (_gate)
        {
            _heldAt = long.MaxValue;
            Monitor.PulseAll(_gate);
        }
    }

    /// <summary>Waits until everything is out, and throws if some of it could not be written.</summary>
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
        lock (_gate)
        {
            Resume();
            WaitUntilWritten(_added);
            _isClosed = true;
            _spool.Dispose();
            Monitor.PulseAll(_gate);
        }
    }

    private void WaitUntilWritten(long count)
    {
        // The writer pulses after each write, so a wait that runs out means that the reader has stalled.
        while (_written < count && !_isClosed)
        {
            if (!Monitor.Wait(_gate, Patience) && _cancel.IsCancellationRequested)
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

            if (buffer.WrittenCount >= FloodBytes)
            {
                Thread.Sleep(Gathering);
            }
        }
    }

    private bool Take(ref ArrayBufferWriter<byte> buffer)
    {
        lock (_gate)
        {
            _written += buffer.WrittenCount;
            Monitor.PulseAll(_gate);
            while (!_isClosed && (_spool.IsEmpty || _written >= _heldAt))
            {
                Monitor.Wait(_gate);
            }

            if (!_isClosed)
            {
                _spool.Take(ref buffer);
            }

            return !_isClosed;
        }
    }
}
