namespace Mynah.Jsonnet.Library;

/// <summary>The functions that look for something in a string or an array.</summary>
internal static class SearchFunctions
{
    public static Builtin[] All =>
    [
        new("findSubstr", "pat str", FindSubstring),
        new("split", "str c", call => Split(call, long.MaxValue, fromEnd: false)),
        new("splitLimit", "str c maxsplits", call => Split(call, MaxSplits(call), fromEnd: false)),
        new("splitLimitR", "str c maxsplits", call => Split(call, MaxSplits(call), fromEnd: call.Integer(2) >= 0)),
        new("strReplace", "str from to", Replace),
        new("member", "arr x", Member),
        new("contains", "arr elem", call => BooleanValue.Of(Positions(call, 0, 1).Any())),
        new("count", "arr x", call => new NumberValue(Positions(call, 0, 1).Count())),
        new("find", "value arr", Find),
        new("remove", "arr elem", call => RemoveAt(call, Positions(call, 0, 1).FirstOrDefault(-1))),
        new("removeAt", "arr idx", call => RemoveAt(call, call.Integer(1))),
    ];

    private static ArrayValue FindSubstring(Arguments call)
    {
        var text = call.Text(1);
        var positions = new ArrayBuilder(call.Meter);
        var offset = 0;
        var codePoints = 0;
        foreach (var start in TextSearch.FindAll(call.Meter, text, call.Text(0)))
        {
            for (; offset < start; offset++)
            {
                codePoints += char.IsLowSurrogate(text[offset]) ? 0 : 1;
            }

            positions.AddNumber(codePoints);
        }

        return positions.ToValue();
    }

    private static long MaxSplits(Arguments call) => call.Integer(2) < 0 ? long.MaxValue : call.Integer(2);

    private static string Pattern(Arguments call) =>
        call.String(1).IsEmpty ? throw call.Invalid(1, "cannot be empty") : call.Text(1);

    private static ArrayValue Split(Arguments call, long max, bool fromEnd)
    {
        var text = call.Text(0);
        var separator = Pattern(call);
        var parts = new ArrayBuilder(call.Meter);
        var rest = 0;
        foreach (var start in TextSearch.FindNonOverlapping(call.Meter, text, separator, max, fromEnd))
        {
            parts.Add(StringValue.Copy(call.Meter, text.AsSpan(rest..start)));
            rest = start + separator.Length;
        }

        parts.Add(StringValue.Copy(call.Meter, text.AsSpan(rest)));
        return parts.ToValue();
    }

    private static StringValue Replace(Arguments call)
    {
        var text = call.Text(0);
        var pattern = Pattern(call);
        var replacement = call.Text(2);
        var result = new TextBuilder(call.Meter);
        var rest = 0;
        foreach (var start in TextSearch.FindNonOverlapping(call.Meter, text, pattern, long.MaxValue, fromEnd: false))
        {
            result.Append(text.AsSpan(rest..start)).Append(replacement);
            rest = start + pattern.Length;
        }

        return result.Append(text.AsSpan(rest)).ToValue();
    }

    private static BooleanValue Member(Arguments call) => BooleanValue.Of(call[0] switch
    {
        StringValue => TextSearch.FindAll(call.Meter, call.Text(0), call.Text(1)).Count > 0,
        ArrayValue => Positions(call, 0, 1).Any(),
        _ => throw call.WrongType(0, "an array or a string"),
    });

    private static IEnumerable<int> Positions(Arguments call, int array, int wanted)
    {
        var items = call.Array(array).Items;
        for (var i = 0; i < items.Length; i++)
        {
            if (Comparison.AreEqual(call.Meter, items[i].Force(call.Meter), call[wanted]))
            {
                yield return i;
            }
        }
    }

    private static ArrayValue Find(Arguments call)
    {
        var found = new ArrayBuilder(call.Meter);
        foreach (var position in Positions(call, 1, 0))
        {
            found.AddNumber(position);
        }

        return found.ToValue();
    }

    private static ArrayValue RemoveAt(Arguments call, long index)
    {
        var items = call.Array(0).Items;
        return index >= 0 && index < items.Length
            ? ArrayValue.Concat(call.Meter, items.AsSpan(0, (int)index), items.AsSpan((int)index + 1))
            : call.Array(0);
    }
}
