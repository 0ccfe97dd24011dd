namespace Mynah.Runner.Files;

/// <summary>
/// Reads exactly <c>length</c> bytes of a stream. It claims to be seekable because TarWriter rejects other streams,
/// such as sockets, although TarWriter only reads the length.
/// </summary>
internal sealed class KnownLengthStream(Stream inner, long length) : Stream
{
    private long _position;

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length => length;

    public override long Position
    {
        get => _position;
        set => Seek(value, SeekOrigin.Begin);
    }

    public override int Read(byte[] buffer, int offset, int count) =>
        Wanted(count) is > 0 and var wanted ? Count(inner.Read(buffer, offset, wanted)) : 0;

    public override async ValueTask<int> ReadAsync(
        Memory<byte> buffer,
        CancellationToken cancellationToken = default) =>
        Wanted(buffer.Length) is > 0 and var wanted
            ? Count(await inner.ReadAsync(buffer[..wanted], cancellationToken))
            : 0;

    public override long Seek(long offset, SeekOrigin origin) =>
        origin == SeekOrigin.Begin && offset == _position ? _position : throw new NotSupportedException();

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    private int Wanted(int room) => (int)Math.Min(room, length - _position);

    private int Count(int read)
    {
        _position += read;
        return read > 0 ? read : throw new EndOfStreamException("a file ended before its stated length");
    }
}
