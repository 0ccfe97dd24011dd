using System.Buffers;

namespace Mynah.Cli.Reporting;

/// <summary>A byte queue that overflows from memory into an unlinked temporary file.</summary>
internal sealed class Spool(string folder) : IDisposable
{
    private const int MaxInMemory = 1 << 20;

    // The newest bytes. Older bytes are in the file.
    private ArrayBufferWriter<byte> _newest = new();
    private FileStream? _file;
    private long _taken;
    private long _stored;

    public bool IsEmpty => _taken == _stored && _newest.WrittenCount == 0;

    /// <summary>The newest bytes, which are still in memory.</summary>
    public ReadOnlySpan<byte> Newest => _newest.WrittenSpan;

    public void Add(ReadOnlySpan<byte> bytes)
    {
        _newest.Write(bytes);
        if (_newest.WrittenCount > MaxInMemory)
        {
            _file ??= CreateFile();
            RandomAccess.Write(_file.SafeFileHandle, _newest.WrittenSpan, _stored);
            _stored += _newest.WrittenCount;
            _newest.ResetWrittenCount();
        }
    }

    /// <summary>Dequeues the oldest bytes, replacing the buffer's contents.</summary>
    public void Take(ref ArrayBufferWriter<byte> buffer)
    {
        buffer.ResetWrittenCount();
        if (_taken == _stored)
        {
            (buffer, _newest) = (_newest, buffer);
            return;
        }

        var wanted = (int)Math.Min(_stored - _taken, MaxInMemory);
        buffer.Advance(RandomAccess.Read(_file!.SafeFileHandle, buffer.GetSpan(wanted)[..wanted], _taken));
        _taken += buffer.WrittenCount;
        if (_taken == _stored)
        {
            _taken = _stored = 0;
        }
    }

    public void Dispose() => _file?.Dispose();

    private FileStream CreateFile()
    {
        var path = Path.Combine(folder, Path.GetRandomFileName());
        var file = new FileStream(path, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete, bufferSize: 0);
        File.Delete(path);
        return file;
    }
}
