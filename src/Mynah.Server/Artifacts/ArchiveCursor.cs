using System.Formats.Tar;
using ZstdSharp;
using ZstdSharp.Unsafe;

namespace Mynah.Server.Artifacts;

/// <summary>Reads an untrusted <c>.tar.zst</c> entry by entry, in bounded memory.</summary>
internal sealed class ArchiveCursor : IAsyncDisposable
{
    // 8 MiB. A zstd frame declares how much memory its reader needs, and could otherwise demand gigabytes.
    private const int MaxWindowLog = 23;

    // A tar header also declares its own length, and is read into memory whole.
    private const int MaxHeaderBytes = 64 * 1024;

    private readonly DecompressionStream _unpacked;
    private readonly LimitedStream _rationed;
    private readonly TarReader _tar;
    private TarEntry? _entry;

    public ArchiveCursor(Stream archive)
    {
        _unpacked = new DecompressionStream(archive, leaveOpen: true);
        _unpacked.SetParameter(ZSTD_dParameter.ZSTD_d_windowLogMax, MaxWindowLog);
        _rationed = new LimitedStream(_unpacked);
        _tar = new TarReader(_rationed, leaveOpen: true);
    }

    public TarEntry Entry => _entry ?? throw new InvalidOperationException("it is not on an entry");

    /// <summary>The number of unpacked bytes up to the end of the current entry.</summary>
    public long Extent { get; private set; }

    public static bool IsCorruption(Exception error) => error
        is InvalidDataException or EndOfStreamException or ZstdException or FormatException or OverflowException
        or NotSupportedException or ArgumentOutOfRangeException;

    public async Task<bool> MoveNextAsync(CancellationToken cancel)
    {
        if (_entry?.DataStream is { } unread)
        {
            await unread.CopyToAsync(Stream.Null, cancel);
        }

        _rationed.Ration = MaxHeaderBytes;
        _entry = await _tar.GetNextEntryAsync(copyData: false, cancel);
        Extent = checked(Extent + (MaxHeaderBytes - _rationed.Ration) + (_entry?.Length ?? 0));
        _rationed.Ration = long.MaxValue;
        return _entry is not null;
    }

    /// <summary>Reads the rest of the archive to verify the checksum, which detects most corruption.</summary>
    public Task VerifyAsync(CancellationToken cancel) => _unpacked.CopyToAsync(Stream.Null, cancel);

    public async ValueTask DisposeAsync()
    {
        await _tar.DisposeAsync();
        await _rationed.DisposeAsync();
        await _unpacked.DisposeAsync();
    }

    private sealed class LimitedStream(Stream source) : Stream
    {
        /// <summary>The number of bytes that may still be read.</summary>
        public long Ration { get; set; }

        public override bool CanRead => true;

        public override bool CanSeek => false;

        public override bool CanWrite => false;

        public override long Length => throw new NotSupportedException();

        public override long Position
        {
            get => throw new NotSupportedException();
            set => throw new NotSupportedException();
        }

        public override int Read(byte[] buffer, int offset, int count) =>
            Spend(source.Read(buffer, offset, Allowed(count)));

        public override async ValueTask<int> ReadAsync(
            Memory<byte> buffer,
            CancellationToken cancellationToken = default) =>
            Spend(await source.ReadAsync(buffer[..Allowed(buffer.Length)], cancellationToken));

        public override void Flush()
        {
        }

        public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

        public override void SetLength(long value) => throw new NotSupportedException();

        public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

        private int Allowed(int wanted) => wanted <= Ration
            ? wanted
            : throw new InvalidDataException($"an entry's header is longer than {MaxHeaderBytes} bytes");

        private int Spend(int count)
        {
            Ration -= count;
            return count;
        }
    }
}
