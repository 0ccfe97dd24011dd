using System.Buffers;
using System.Buffers.Binary;
using ZstdSharp;
using ZstdSharp.Unsafe;

namespace Mynah.Server.Logs;

/// <summary>Bytes of a log that were written at one time, in milliseconds since 1970 on the agent's clock.</summary>
internal readonly record struct LogPiece(long Time, ReadOnlyMemory<byte> Bytes);

/// <summary>
/// A stretch of a log as it is stored: one zstd frame of pieces, each its time (8 bytes) and its length (4 bytes),
/// little-endian, and then its bytes.
/// </summary>
internal sealed record LogChunk(byte[] Data, long Bytes, long LineEnds)
{
    private const int HeaderBytes = 12;

    public static LogChunk Pack(IEnumerable<LogPiece> pieces)
    {
        var plain = new ArrayBufferWriter<byte>();
        long bytes = 0, lineEnds = 0;
        foreach (var piece in pieces)
        {
            var header = plain.GetSpan(HeaderBytes);
            BinaryPrimitives.WriteInt64LittleEndian(header, piece.Time);
            BinaryPrimitives.WriteInt32LittleEndian(header[8..], piece.Bytes.Length);
            plain.Advance(HeaderBytes);
            plain.Write(piece.Bytes.Span);
            bytes += piece.Bytes.Length;
            lineEnds += piece.Bytes.Span.Count((byte)'\n');
        }

        using var compressor = new Compressor(level: 1);
        compressor.SetParameter(ZSTD_cParameter.ZSTD_c_checksumFlag, 1);
        return new LogChunk(compressor.Wrap(plain.WrittenSpan).ToArray(), bytes, lineEnds);
    }

    public static IEnumerable<LogPiece> Unpack(byte[] data)
    {
        ReadOnlyMemory<byte> rest;
        using (var decompressor = new Decompressor())
        {
            var plain = new byte[Decompressor.GetDecompressedSize(data)];
            rest = plain.AsMemory(0, decompressor.Unwrap(data, plain.AsSpan()));
        }

        while (!rest.IsEmpty)
        {
            var length = BinaryPrimitives.ReadInt32LittleEndian(rest.Span[8..]);
            var time = BinaryPrimitives.ReadInt64LittleEndian(rest.Span);
            yield return new LogPiece(time, rest.Slice(HeaderBytes, length));
            rest = rest[(HeaderBytes + length)..];
        }
    }
}

/// <summary>A row of <c>log_chunks</c>. It has its data, or the name of the blob that has it.</summary>
internal sealed record ChunkRow(
    long StartByte,
    long Bytes,
    long StartLine,
    long LineEnds,
    byte[]? Data,
    string? BlobName)
{
    public long EndByte => StartByte + Bytes;
}
