using Mynah.Jsonnet.Formatting;

namespace Mynah.Jsonnet.Library;

internal static class StringFunctions
{
    private const string Whitespace = " \t\n\f\r\u0085\u00A0";

    public static Builtin[] All =>
    [
        new("codepoint", "str", CodePoint),
        new("char", "n", call => StringValue.FromCodePoint(call.Meter, call.Number(0))),
        new("stringChars", "str", call => new ArrayValue(call.String(0).Characters(call.Meter))),
        new("substr", "str from len", Substring),
        new("startsWith", "a b", call => BooleanValue.Of(Whole(call).StartsWith(call.Text(1)))),
        new("endsWith", "a b", call => BooleanValue.Of(Whole(call).EndsWith(call.Text(1)))),
        new("stripChars", "str chars", call => Strip(call, fromStart: true, fromEnd: true)),
        new("lstripChars", "str chars", call => Strip(call, fromStart: true, fromEnd: false)),
        new("rstripChars", "str chars", call => Strip(call, fromStart: false, fromEnd: true)),
        new("trim", "str", call => StringValue.Copy(call.Meter, call.Text(0).AsSpan().Trim(Whitespace))),
        new("asciiUpper", "str", call => new StringValue(ChangeCase(call, 0, 'a'))),
        new("asciiLower", "str", call => new StringValue(ChangeCase(call, 0, 'A'))),
        new("equalsIgnoreCase", "str1 str2",
            call => BooleanValue.Of(ChangeCase(call, 0, 'A') == ChangeCase(call, 1, 'A'))),
        new("format", "str vals", call => Formatter.Format(call.Meter, call.Text(0), call[1])),
        new("resolvePath", "f r", ResolvePath),
    ];

    // Not charged as a full pass, because the caller reads only as much as the other argument's length.
    private static ReadOnlySpan<char> Whole(Arguments call) => call.String(0).Text(call.Meter);

    private static NumberValue CodePoint(Arguments call) =>
        call.String(0).Length(call.Meter) == 1
            ? new NumberValue(char.ConvertToUtf32(call.Text(0), 0))
            : throw call.Invalid(0, "must be one character long");

    private static StringValue Substring(Arguments call)
    {
        var length = call.String(0).Length(call.Meter);
        var start = (int)Math.Min(length, call.Count(1));
        var end = (int)Math.Min(length, start + call.Count(2));
        return StringValue.Copy(call.Meter, call.String(0).Span(call.Meter, start, end));
    }

    private static StringValue Strip(Arguments call, bool fromStart, bool fromEnd)
    {
        var meter = call.Meter;
        var text = call.String(0);
        HashSet<string> unwanted = [];
        foreach (var item in call.Sequence(1))
        {
            if (item.Force(meter) is StringValue character && character.Length(meter) == 1)
            {
                unwanted.Add(character.Text(meter));
            }
        }

        var start = 0;
        var end = text.Length(meter);
        while (fromStart && start < end && IsUnwanted(start))
        {
            start++;
        }

        while (fromEnd && start < end && IsUnwanted(end - 1))
        {
            end--;
        }

        return StringValue.Copy(meter, text.Span(meter, start, end));

        bool IsUnwanted(int index)
        {
            meter.Spend(2);
            return unwanted.Contains(text.Span(meter, index, index + 1).ToString());
        }
    }

    /// <summary>Swaps the case of the 26 letters that start at <paramref name="first"/>.</summary>
    private static string ChangeCase(Arguments call, int index, char first)
    {
        var text = call.Text(index);
        call.Meter.Allocate((2 * Bytes.Header) + (2L * Bytes.Character * text.Length));
        var characters = text.ToCharArray();
        foreach (ref var character in characters.AsSpan())
        {
            if (character >= first && character < first + 26)
            {
                character ^= (char)('a' - 'A');
            }
        }

        return new string(characters);
    }

    private static StringValue ResolvePath(Arguments call)
    {
        var file = call.Text(0);
        return new TextBuilder(call.Meter)
            .Append(file.AsSpan(0, file.LastIndexOf('/') + 1))
            .Append(call.Text(1))
            .ToValue();
    }
}
