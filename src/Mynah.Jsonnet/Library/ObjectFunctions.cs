namespace Mynah.Jsonnet.Library;

internal static class ObjectFunctions
{
    public static Builtin[] All =>
    [
        new("get", "o f default? inc_hidden?", Get),
        new("objectHas", "o f", call => Has(call, includeHidden: false)),
        new("objectHasAll", "o f", call => Has(call, includeHidden: true)),
        new("objectHasEx", "obj f inc_hidden", call => Has(call, call.Boolean(2))),
        new("objectFields", "o", call => List(call, includeHidden: false, NameOf)),
        new("objectFieldsAll", "o", call => List(call, includeHidden: true, NameOf)),
        new("objectFieldsEx", "obj inc_hidden", call => List(call, call.Boolean(1), NameOf)),
        new("objectValues", "o", call => List(call, includeHidden: false, ValueOf)),
        new("objectValuesAll", "o", call => List(call, includeHidden: true, ValueOf)),
        new("objectKeysValues", "o", call => List(call, includeHidden: false, PairOf)),
        new("objectKeysValuesAll", "o", call => List(call, includeHidden: true, PairOf)),
        new("objectRemoveKey", "obj key", call => call.Object(0).Without(call.Meter, call.Text(1))),
        new("mapWithKey", "func obj", MapWithKey),
        new("mergePatch", "target patch", call => MergePatch(call.Meter, call.Lazy(0), call[1])),
        new("prune", "a", call => Prune(call.Meter, call[0])),
    ];

    private static Value Get(Arguments call)
    {
        if (Has(call, call.Boolean(3, fallback: true)).IsTrue)
        {
            return call.Object(0).Get(call.Meter, call.Text(1));
        }

        return call.Has(2) ? call[2] : NullValue.Instance;
    }

    private static BooleanValue Has(Arguments call, bool includeHidden) =>
        BooleanValue.Of(call.Object(0).Has(call.Meter, call.Text(1), includeHidden));

    private static ArrayValue List(Arguments call, bool includeHidden, Func<Meter, ObjectValue, string, Thunk> describe)
    {
        var source = call.Object(0);
        var names = source.Names(call.Meter, includeHidden);
        call.Meter.Allocate(names.Length + 1, Bytes.Reference + Bytes.Header);
        return new ArrayValue(Array.ConvertAll(names, name => describe(call.Meter, source, name)));
    }

    private static StringValue NameOf(Meter meter, ObjectValue source, string name) => new(name);

    private static Deferred ValueOf(Meter meter, ObjectValue source, string name) =>
        new(meter, () => source.Get(meter, name));

    private static ObjectValue PairOf(Meter meter, ObjectValue source, string name) =>
        new ObjectBuilder(meter).Set("key", new StringValue(name)).Set("value", ValueOf(meter, source, name)).ToValue();

    private static ObjectValue MapWithKey(Arguments call)
    {
        var meter = call.Meter;
        var function = call.Function(0);
        var source = call.Object(1);
        var mapped = new ObjectBuilder(meter);
        foreach (var name in source.Names(meter))
        {
            mapped.Set(
                name,
                new Deferred(meter, () => function.Call(meter, new StringValue(name), ValueOf(meter, source, name))));
        }

        return mapped.ToValue();
    }

    // RFC 7396.
    private static Value MergePatch(Meter meter, Thunk target, Value patch)
    {
        if (patch is not ObjectValue changes)
        {
            return patch;
        }

        var original = target.Force(meter) as ObjectValue ?? new ObjectBuilder(meter).ToValue();
        var merged = new ObjectBuilder(meter);
        foreach (var name in original.Names(meter))
        {
            if (!changes.Has(meter, name, includeHidden: false))
            {
                merged.Set(name, ValueOf(meter, original, name));
            }
        }

        foreach (var name in changes.Names(meter))
        {
            if (changes.Get(meter, name) is var change and not NullValue)
            {
                var isThere = original.Has(meter, name, includeHidden: false);
                Thunk before = isThere ? ValueOf(meter, original, name) : NullValue.Instance;
                merged.Set(name, new Deferred(meter, () => MergePatch(meter, before, change)));
            }
        }

        return merged.ToValue();
    }

    private static Value Prune(Meter meter, Value value)
    {
        meter.Enter();
        var pruned = value switch
        {
            ArrayValue array => PruneItems(meter, array),
            ObjectValue fields => PruneFields(meter, fields),
            _ => value,
        };
        meter.Leave();
        return pruned;
    }

    private static ArrayValue PruneItems(Meter meter, ArrayValue array)
    {
        var kept = new ArrayBuilder(meter);
        foreach (var item in array.Items)
        {
            if (Prune(meter, item.Force(meter)) is var pruned && HasContent(meter, pruned))
            {
                kept.Add(pruned);
            }
        }

        return kept.ToValue();
    }

    private static ObjectValue PruneFields(Meter meter, ObjectValue fields)
    {
        var kept = new ObjectBuilder(meter);
        foreach (var name in fields.Names(meter))
        {
            if (Prune(meter, fields.Get(meter, name)) is var pruned && HasContent(meter, pruned))
            {
                kept.Set(name, pruned);
            }
        }

        return kept.ToValue();
    }

    private static bool HasContent(Meter meter, Value value) => value switch
    {
        NullValue => false,
        ArrayValue array => array.Items.Length > 0,
        ObjectValue fields => fields.Names(meter).Length > 0,
        _ => true,
    };
}
