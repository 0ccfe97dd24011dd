using System.Buffers;

namespace Mynah.Cli.Reporting;

/// <summary>
/// Writes to stdout from a thread of its own, so that a slow reader never holds a step up. That also protects the log:
/// an engine drops the output of a stopped container that is not read within seconds.
/// </summary>
internal sealed class Outlet : IDisposable
{
    private readonly object _gate = new();
    private readonly Spool _spool;
    private readonly Action<ReadOnlyMemory<byte>> _write;
    private readonly Thread _writer;
    private IOException? _failure;
    private long _added;
    private long _written;
    private long _heldAt = long.MaxValue;
    private bool _isClosing;

    public Outlet(string spoolFolder, Action<ReadOnlyMemory<byte>> write)
    {
        _spool = new Spool(spoolFolder);
        _write = write;
        _writer = new Thread(Drain) { IsBackground = true };
        _writer.Start();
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
            for (_heldAt = _added; _written < _heldAt;)
            {
                Monitor.Wait(_gate);
            }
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
            _isClosing = true;
        }

        Resume();
        _writer.Join();
        _spool.Dispose();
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
        }
    }

    private bool Take(ref ArrayBufferWriter<byte> buffer)
    {
        lock (_gate)
        {
            _written += buffer.WrittenCount;
            Monitor.PulseAll(_gate);
            while ((_spool.IsEmpty && !_isClosing) || _written >= _heldAt)
            {
                Monitor.Wait(_gate);
            }

            _spool.Take(ref buffer);
            return buffer.WrittenCount > 0;
        }
    }
}
