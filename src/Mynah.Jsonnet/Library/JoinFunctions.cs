namespace Mynah.Jsonnet.Library;

/// <summary>The functions that join many strings or arrays into one.</summary>
internal static class JoinFunctions
{
    public static Builtin[] All =>
    [
        new("join", "sep arr", Join),
        new("lines", "arr", Lines),
        new("deepJoin", "arr", DeepJoin),
        new("flattenArrays", "arrs", call => JoinArrays(call.Meter, [], call.Items(0))),
        new("flattenDeepArray", "value", FlattenDeep),
    ];

    private static Value Join(Arguments call) => call[0] switch
    {
        StringValue => JoinTexts(call.Meter, call.Text(0), call.Items(1)),
        ArrayValue separator => JoinArrays(call.Meter, separator.Items, call.Items(1)),
        _ => throw call.WrongType(0, "a string or an array"),
    };

    private static StringValue Lines(Arguments call) =>
        JoinTexts(call.Meter, "\n", ArrayValue.Concat(call.Meter, call.Items(0), [new StringValue("")]).Items);

    private static IEnumerable<Value> WithoutNulls(Meter meter, Thunk[] items) =>
        items.Select(item => item.Force(meter)).Where(value => value is not NullValue);

    private static StringValue JoinTexts(Meter meter, string separator, Thunk[] items)
    {
        var text = new TextBuilder(meter);
        var before = "";
        foreach (var item in WithoutNulls(meter, items))
        {
            text.Append(before).Append(item.AsString("each item that is joined into a string").Text(meter));
            before = separator;
        }

        return text.ToValue();
    }

    private static ArrayValue JoinArrays(Meter meter, Thunk[] separator, Thunk[] items)
    {
        var joined = new ArrayBuilder(meter);
        Thunk[] before = [];
        foreach (var item in WithoutNulls(meter, items))
        {
            joined.AddRange(before);
            joined.AddRange(item.AsItems("each item that is joined into an array"));
            before = separator;
        }

        return joined.ToValue();
    }

    private static StringValue DeepJoin(Arguments call)
    {
        var meter = call.Meter;
        var text = new TextBuilder(meter);
        VisitLeaves(meter, call[0], leaf => text.Append(leaf.AsString("what std.deepJoin joins").Text(meter)));
        return text.ToValue();
    }

    private static ArrayValue FlattenDeep(Arguments call)
    {
        var leaves = new ArrayBuilder(call.Meter);
        VisitLeaves(call.Meter, call[0], leaves.Add);
        return leaves.ToValue();
    }

    private static void VisitLeaves(Meter meter, Value value, Action<Value> visit)
    {
        meter.Enter();
        if (value is ArrayValue array)
        {
            foreach (var item in array.Items)
            {
                VisitLeaves(meter, item.Force(meter), visit);
            }
        }
        else
        {
            visit(value);
        }

        meter.Leave();
    }
}
