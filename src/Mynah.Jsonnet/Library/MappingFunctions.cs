namespace Mynah.Jsonnet.Library;

/// <summary>The functions that call a function for each item. Mapped items are computed lazily.</summary>
internal static class MappingFunctions
{
    public static Builtin[] All =>
    [
        new("makeArray", "sz func", MakeArray),
        new("map", "func arr", call => Map(call.Meter, call.Function(0), call.Sequence(1))),
        new("mapWithIndex", "func arr", MapWithIndex),
        new("filter", "func arr", call => Filter(call.Meter, call.Function(0), call.Items(1))),
        new("filterMap", "filter_func map_func arr",
            call => Map(call.Meter, call.Function(1), Filter(call.Meter, call.Function(0), call.Items(2)).Items)),
        new("flatMap", "func arr", call => call[1] is StringValue ? FlatMapText(call) : FlatMapItems(call)),
        new("foldl", "func arr init", call => Fold(call, fromEnd: false)),
        new("foldr", "func arr init", call => Fold(call, fromEnd: true)),
    ];

    private static ArrayValue Lazily(Meter meter, long count, Func<int, Value> compute)
    {
        meter.Allocate(count, Bytes.Thunk);
        var items = ArrayValue.Reserve(meter, count);
        for (var i = 0; i < items.Length; i++)
        {
            items[i] = new MappedItem(compute, i);
        }

        return new ArrayValue(items);
    }

    private static ArrayValue MakeArray(Arguments call)
    {
        var function = call.Function(1);
        return Lazily(call.Meter, call.Count(0), i => function.Call(call.Meter, new NumberValue(i)));
    }

    private static ArrayValue Map(Meter meter, FunctionValue function, Thunk[] items) =>
        Lazily(meter, items.Length, i => function.Call(meter, items[i]));

    private static ArrayValue MapWithIndex(Arguments call)
    {
        var function = call.Function(0);
        var items = call.Sequence(1);
        return Lazily(call.Meter, items.Length, i => function.Call(call.Meter, new NumberValue(i), items[i]));
    }

    private static ArrayValue Filter(Meter meter, FunctionValue function, Thunk[] items)
    {
        var kept = new ArrayBuilder(meter);
        foreach (var item in items)
        {
            if (function.Call(meter, item).AsBoolean("the result of a filter function"))
            {
                kept.Add(item);
            }
        }

        return kept.ToValue();
    }

    private static ArrayValue FlatMapItems(Arguments call)
    {
        var function = call.Function(0);
        var items = new ArrayBuilder(call.Meter);
        foreach (var item in call.Sequence(1))
        {
            items.AddRange(function.Call(call.Meter, item).AsItems("each result in std.flatMap over an array"));
        }

        return items.ToValue();
    }

    private static StringValue FlatMapText(Arguments call)
    {
        var function = call.Function(0);
        var text = new TextBuilder(call.Meter);
        foreach (var character in call.Sequence(1))
        {
            if (function.Call(call.Meter, character) is var piece and not NullValue)
            {
                text.Append(piece.AsString("each result in std.flatMap over a string").Text(call.Meter));
            }
        }

        return text.ToValue();
    }

    private static Value Fold(Arguments call, bool fromEnd)
    {
        var function = call.Function(0);
        var items = call.Sequence(1);
        var result = call.Lazy(2);
        for (var i = 0; i < items.Length; i++)
        {
            result = fromEnd
                ? function.Call(call.Meter, items[^(i + 1)], result)
                : function.Call(call.Meter, result, items[i]);
        }

        return result.Force(call.Meter);
    }

    /// <summary>Lighter than <see cref="Deferred"/>, because the items of an array share one delegate.</summary>
    private sealed class MappedItem(Func<int, Value> compute, int index) : Thunk
    {
        private Value? _value;

        public override Value Force(Meter meter) => _value ??= compute(index);
    }
}
