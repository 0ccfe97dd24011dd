using System.Buffers;
using System.Text;

namespace Mynah.Runner.Files;

/// <summary>
/// Holds a file name that is not UTF-8 in a string without loss. Each invalid byte becomes a lone surrogate from
/// U+DC80 to U+DCFF, as in Python's "surrogateescape". .NET's own file and tar classes cannot use such a name.
/// </summary>
internal static class RawName
{
    /// <summary>What .NET's decoder puts in place of an invalid byte.</summary>
    public const char Replacement = '\uFFFD';

    private const char Offset = '\uDC00';

    public static bool IsRaw(string name) =>
        name.AsSpan().ContainsAnyInRange('\uDC80', '\uDCFF') && Printable(name) != name;

    /// <summary>The name with a replacement character for each invalid byte.</summary>
    public static string Printable(string name) => Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(name));

    public static string Decode(ReadOnlySpan<byte> bytes)
    {
        var name = new StringBuilder();
        while (!bytes.IsEmpty)
        {
            var isValid = Rune.DecodeFromUtf8(bytes, out var rune, out var length) == OperationStatus.Done;
            name.Append(isValid ? rune.ToString() : ((char)(Offset + bytes[0])).ToString());
            bytes = bytes[(isValid ? length : 1)..];
        }

        return name.ToString();
    }

    /// <summary>The name's bytes and a final NUL, as the system and tar take them.</summary>
    public static byte[] Encode(ReadOnlySpan<char> name)
    {
        var bytes = new List<byte>();
        while (!name.IsEmpty)
        {
            var isValid = Rune.DecodeFromUtf16(name, out var rune, out var length) == OperationStatus.Done;

            // The high bit keeps any other lone surrogate from becoming a slash or a NUL.
            bytes.AddRange(isValid ? Encoding.UTF8.GetBytes(rune.ToString()) : [(byte)(name[0] | 0x80)]);
            name = name[length..];
        }

        return [.. bytes, 0];
    }
}
