namespace Mynah.Jsonnet.Library;

internal static class ArrayFunctions
{
    public static Builtin[] All =>
    [
        new("range", "from to", Range),
        new("repeat", "what count", Repeat),
        new("slice", "indexable index end step", call => Slicing.Slice(call.Meter, call[0], call[1], call[2], call[3])),
        new("reverse", "arr", Reverse),
        new("all", "arr", call => BooleanValue.Of(!Holds(call, false))),
        new("any", "arr", call => BooleanValue.Of(Holds(call, true))),
    ];

    private static ArrayValue Range(Arguments call)
    {
        var first = Math.Truncate(call.Number(0));
        var count = (long)Math.Clamp(Math.Truncate(call.Number(1)) - first + 1, 0, int.MaxValue);
        call.Meter.Allocate(count, Bytes.Number);
        var numbers = ArrayValue.Reserve(call.Meter, count);
        for (var i = 0; i < numbers.Length; i++)
        {
            numbers[i] = new NumberValue(first + i);
        }

        return new ArrayValue(numbers);
    }

    private static Value Repeat(Arguments call)
    {
        if (call[0] is StringValue)
        {
            return new TextBuilder(call.Meter).Repeat(call.Text(0), call.Count(1)).ToValue();
        }

        var items = call.Sequence(0);
        call.Meter.RequireRoom(items.Length == 0 ? 0 : call.Count(1), (long)items.Length * Bytes.Reference);
        var repeated = ArrayValue.Reserve(call.Meter, items.Length * call.Count(1));
        for (var i = 0; i < repeated.Length; i++)
        {
            repeated[i] = items[i % items.Length];
        }

        return new ArrayValue(repeated);
    }

    private static ArrayValue Reverse(Arguments call)
    {
        var reversed = ArrayValue.Concat(call.Meter, call.Sequence(0), []);
        Array.Reverse(reversed.Items);
        return reversed;
    }

    private static bool Holds(Arguments call, bool wanted) =>
        Array.Exists(
            call.Items(0), item => item.Force(call.Meter).AsBoolean("each item for std.all or std.any") == wanted);
}
