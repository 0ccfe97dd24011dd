using System.Runtime.CompilerServices;
using Mynah.Runner.Files;
using ZstdSharp;
using ZstdSharp.Unsafe;

namespace Mynah.Runner.Archives;

/// <summary>An archive is a tar stream in one zstd frame with a checksum: <c>tar --zstd</c> reads it.</summary>
internal static class ArchiveFormat
{
    private const int Level = 3;
    private const int BufferSize = 128 * 1024;

    // 8 MiB. A zstd frame declares how much memory its reader needs, and must not be able to demand gigabytes.
    private const int MaxWindowLog = 23;

    public static async Task WriteAsync(
        Stream archive,
        IAsyncEnumerable<FileEntry> entries,
        DateTimeOffset now,
        CancellationToken cancel)
    {
        await using var compressed = new CompressionStream(archive, Level, leaveOpen: true);
        compressed.SetParameter(ZSTD_cParameter.ZSTD_c_checksumFlag, 1);
        await TarEntries.WriteAsync(compressed, entries, now, cancel);
    }

    /// <summary>Corruption may be detected only after the last entry, when the checksum is read.</summary>
    public static async IAsyncEnumerable<FileEntry> ReadAsync(
        Stream archive,
        [EnumeratorCancellation] CancellationToken cancel)
    {
        await using var unpacked =
            new DecompressionStream(archive, BufferSize, checkEndOfStream: true, leaveOpen: true);
        unpacked.SetParameter(ZSTD_dParameter.ZSTD_d_windowLogMax, MaxWindowLog);
        await foreach (var entry in TarEntries.ReadAsync(unpacked, cancel))
        {
            yield return entry;
        }

        // Only tar's closing blocks may follow. Even an empty archive has them.
        var rest = await unpacked.ReadAtLeastAsync(new byte[BufferSize], BufferSize, throwOnEndOfStream: false, cancel);
        if (rest is 0 or BufferSize)
        {
            throw new InvalidDataException("it does not end as an archive does");
        }
    }

    /// <summary>The tar reader throws many types of exception for a bad header.</summary>
    public static bool IsDamage(Exception error) => error is InvalidDataException
        or EndOfStreamException
        or ZstdException
        or FormatException
        or OverflowException
        or ArgumentException
        or NotSupportedException
        or InvalidOperationException;
}
