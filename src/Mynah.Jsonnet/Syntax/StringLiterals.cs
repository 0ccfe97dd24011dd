using System.Text;
using Mynah.Jsonnet.Documents;

namespace Mynah.Jsonnet.Syntax;

/// <summary>Reads the three kinds of string, each from its first character.</summary>
internal static class StringLiterals
{
    public static string ReadQuoted(Cursor cursor)
    {
        var start = cursor.Offset;
        var quote = cursor.Text[cursor.Offset++];
        var text = new StringBuilder();
        while (cursor.Rest.IndexOfAny(quote, '\\') is var plain and >= 0)
        {
            text.Append(cursor.Rest[..plain]);
            cursor.Offset += plain;
            if (cursor.Text[cursor.Offset++] == quote)
            {
                return text.ToString();
            }

            if (!cursor.AtEnd)
            {
                AppendEscape(cursor, text);
            }
        }

        throw cursor.Error("the string has no closing quote", start);
    }

    public static string ReadVerbatim(Cursor cursor)
    {
        var start = cursor.Offset++;
        var quote = cursor.Current.ToString();
        if (!cursor.Skip("\"") && !cursor.Skip("'"))
        {
            throw cursor.Error("@ must be followed by a quoted string", start);
        }

        do
        {
            if (!cursor.SkipPast(quote))
            {
                throw cursor.Error("the string has no closing quote", start);
            }
        }
        while (cursor.Skip(quote));

        return cursor.Text[(start + 2)..(cursor.Offset - 1)].Replace(quote + quote, quote);
    }

    public static string ReadBlock(Cursor cursor)
    {
        var start = cursor.Offset;
        cursor.Skip("|||");
        var dropsLastLineEnd = cursor.Skip("-");
        cursor.SkipAny(" \t\r");
        if (!cursor.Skip("\n"))
        {
            throw cursor.Error("a text block needs a new line after |||", start);
        }

        var text = ReadIndentedLines(cursor);
        cursor.SkipAny(" \t");
        if (!cursor.Skip("|||"))
        {
            throw cursor.AtEnd
                ? cursor.Error("the text block has no closing |||", start)
                : cursor.Error("this line is not indented like the first line of its text block", cursor.Offset);
        }

        return dropsLastLineEnd ? text[..^(text.EndsWith("\r\n", StringComparison.Ordinal) ? 2 : 1)] : text;
    }

    private static string ReadIndentedLines(Cursor cursor)
    {
        var text = new StringBuilder();
        AppendEmptyLines(cursor, text);
        var first = cursor.Offset;
        cursor.SkipAny(" \t");
        var indent = cursor.Text[first..cursor.Offset];
        if (indent.Length == 0)
        {
            throw cursor.Error("the first line of a text block must be indented", first);
        }

        do
        {
            var line = cursor.Offset;
            cursor.SkipPast("\n");
            text.Append(cursor.Text, line, cursor.Offset - line);
            AppendEmptyLines(cursor, text);
        }
        while (cursor.Skip(indent));

        return text.ToString();
    }

    private static void AppendEmptyLines(Cursor cursor, StringBuilder text)
    {
        var start = cursor.Offset;
        while (cursor.Skip("\n") || cursor.Skip("\r\n"))
        {
            text.Append(cursor.Text, start, cursor.Offset - start);
            start = cursor.Offset;
        }
    }

    private static void AppendEscape(Cursor cursor, StringBuilder text)
    {
        var start = cursor.Offset - 1;
        var letter = cursor.Text[cursor.Offset++];
        var unit = letter switch
        {
            '"' or '\'' or '\\' or '/' => letter,
            'b' => '\b',
            'f' => '\f',
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            'u' => ReadHexUnit(cursor, start),
            _ => throw cursor.Error(@"unknown escape; write \\ for a backslash", start),
        };
        text.Append(unit);
        if (char.IsSurrogate(unit))
        {
            var second = cursor.Skip(@"\u") ? ReadHexUnit(cursor, start) : '\0';
            text.Append(char.IsSurrogatePair(unit, second)
                ? second
                : throw cursor.Error("the escape is half of a surrogate pair", start));
        }
    }

    private static char ReadHexUnit(Cursor cursor, int start)
    {
        if (cursor.Rest.Length < 4 || Digits.Read(cursor.Rest[..4], 16) is not { } unit)
        {
            throw cursor.Error(@"\u must be followed by four hexadecimal digits", start);
        }

        cursor.Offset += 4;
        return (char)unit;
    }
}
