using System.Buffers;
using System.Buffers.Binary;
using ZstdSharp;
using ZstdSharp.Unsafe;

namespace Mynah.Server.Logs;

internal enum PieceKind : byte
{
    /// <summary>Imported output, or output from an agent that does not mark commands.</summary>
    Unmarked = 0,
    Output = 1,

    /// <summary>The piece's first line shows a command, and the rest is output.</summary>
    Command = 2,
}

/// <summary>Log bytes that were written together. The time is in Unix milliseconds, by the agent's clock.</summary>
internal readonly record struct LogPiece(long Time, ReadOnlyMemory<byte> Bytes, PieceKind Kind = PieceKind.Unmarked)
{
    public LogPiece Skip(int count) =>
        new(Time, Bytes[count..], count > 0 && Kind == PieceKind.Command ? PieceKind.Output : Kind);
}

/// <summary>
/// A stored section of a log: one zstd frame of pieces. Each piece has a little-endian header of time (7 bytes), kind
/// (1) and length (4), followed by its content.
/// </summary>
internal sealed record LogChunk(byte[] Data, long Bytes, long LineEnds)
{
    private const int HeaderBytes = 12;
    private const int KindOffset = 7;
    private const long TimeMask = (1L << (8 * KindOffset)) - 1;

    public static LogChunk Pack(IEnumerable<LogPiece> pieces)
    {
        var plain = new ArrayBufferWriter<byte>();
        long bytes = 0, lineEnds = 0;
        foreach (var piece in pieces)
        {
            var header = plain.GetSpan(HeaderBytes);
            BinaryPrimitives.WriteInt64LittleEndian(header, piece.Time);
            header[KindOffset] = (byte)piece.Kind;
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
            var time = BinaryPrimitives.ReadInt64LittleEndian(rest.Span) & TimeMask;
            yield return new LogPiece(time, rest.Slice(HeaderBytes, length), (PieceKind)rest.Span[KindOffset]);
            rest = rest[(HeaderBytes + length)..];
        }
    }
}

/// <summary>A row of <c>log_chunks</c>. It holds either the data or the name of the blob with the data.</summary>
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
