using System.Buffers;

namespace Mynah.Cli.Terminals;

/// <summary>Removes terminal control codes from a step's output.</summary>
internal static class Escapes
{
    private const byte Escape = 0x1b;

    // The UTF-8 lead byte of both the C1 controls, U+0080 to U+009F, and the printable characters up to U+00BF.
    private const byte Latin = 0xc2;

    private static readonly SearchValues<byte> Controls = SearchValues.Create(
        [.. Enumerable.Range(0, 32).Where(code => code != '\t').Select(code => (byte)code), 0x7f, Latin]);

    /// <summary>
    /// Returns the text after a line's last carriage return, which is the final state of a progress bar.
    /// </summary>
    public static ReadOnlySpan<byte> LastState(ReadOnlySpan<byte> line)
    {
        line = line.TrimEnd((byte)'\r');
        return line[(line.LastIndexOf((byte)'\r') + 1)..];
    }

    /// <summary>
    /// Writes the visible text of one line: the text after its last carriage return, without control codes. Colour
    /// codes are kept if <paramref name="keepColour"/> is set.
    /// </summary>
    public static void Clean(ReadOnlySpan<byte> line, bool keepColour, IBufferWriter<byte> output)
    {
        line = LastState(line);
        var isColoured = false;
        while (line.IndexOfAny(Controls) is >= 0 and var start)
        {
            output.Write(line[..start]);
            var code = line.Slice(start, LengthOfCode(line[start..]));
            if (code is [Latin, >= 0xa0])
            {
                output.Write(code);
            }
            else if (keepColour && IsColour(code))
            {
                output.Write(code);
                isColoured = true;
            }

            line = line[(start + code.Length)..];
        }

        output.Write(line);
        output.Write(isColoured ? "\e[0m"u8 : []);
    }

    private static bool IsColour(ReadOnlySpan<byte> code) =>
        code is [Escape, (byte)'[', .. var numbers, (byte)'m']
        && !numbers.ContainsAnyExceptInRange((byte)'0', (byte)';');

    private static int LengthOfCode(ReadOnlySpan<byte> text) => text switch
    {
        [Escape, (byte)'[', .. var rest] => 2 + Through(rest, rest.IndexOfAnyInRange((byte)'@', (byte)'~')),

        // An OSC sequence (a title or a link) ends at a bell, or at the escape that begins its terminator.
        [Escape, (byte)']', .. var rest] => 2 + Math.Max(rest.IndexOfAny((byte)'\a', Escape), 0),
        [Escape, .. var rest] => 1 + Through(rest, rest.IndexOfAnyExceptInRange((byte)' ', (byte)'/')),
        [Latin, >= 0x80 and <= 0xbf, ..] => 2,
        _ => 1,
    };

    private static int Through(ReadOnlySpan<byte> text, int last) => last < 0 ? text.Length : last + 1;
}
