using System.Globalization;
using System.Text;
using Mynah.Pipelines.Patterns;

namespace Mynah.Pipelines.Expressions;

/// <summary>A string as Go writes it: in quotes with escapes, or raw in backticks.</summary>
internal static class StringLiteral
{
    /// <summary>Reads from the opening quote at <paramref name="at"/> to just after the closing one.</summary>
    public static string Read(string text, ref int at)
    {
        var open = at;
        var quote = text[at++];
        var value = new StringBuilder();
        while (at < text.Length && (quote == '`' || text[at] != '\n'))
        {
            var character = text[at++];
            if (character == '`' && quote == '`' && text.AsSpan(at) is ['`', ..])
            {
                value.Append(text[at++]);
                continue;
            }

            if (character == quote)
            {
                return value.ToString();
            }

            if (character == '\\' && quote != '`' && at < text.Length)
            {
                value.Append(CodePoints.ToText(ReadEscape(text, ref at)));
            }
            else
            {
                value.Append(character);
            }
        }

        throw new ProblemException("the string is never closed", open);
    }

    private static int ReadEscape(string text, ref int at)
    {
        var backslash = at - 1;
        var letter = text[at++];
        var value = letter switch
        {
            '\\' or '"' or '\'' => letter,
            'x' => ReadHexadecimal(text, ref at, 2),
            'u' when text.AsSpan(at) is ['{', ..] => ReadBraces(text, ref at),
            'u' => ReadHexadecimal(text, ref at, 4),
            'U' => ReadHexadecimal(text, ref at, 8),
            >= '0' and <= '3' when text.AsSpan(at) is [>= '0' and <= '7', >= '0' and <= '7', ..] =>
                Convert.ToInt32(text[(at - 1)..(at += 2)], 8),
            _ => "abfnrtv".IndexOf(letter) is >= 0 and var index ? "\a\b\f\n\r\t\v"[index] : -1,
        };
        return Rune.IsValid(value) ? value : throw new ProblemException(
            $"\"\\{letter}\" starts no valid escape; double the backslash, or put the string in backticks", backslash);
    }

    private static int ReadBraces(string text, ref int at)
    {
        var digits = text.AsSpan(++at).IndexOf('}');
        var value = digits is >= 1 and <= 6 ? ReadHexadecimal(text, ref at, digits) : -1;
        at++;
        return value;
    }

    private static int ReadHexadecimal(string text, ref int at, int digits) =>
        at + digits <= text.Length
        && int.TryParse(text[at..(at += digits)], NumberStyles.AllowHexSpecifier, null, out var value)
            ? value
            : -1;
}
