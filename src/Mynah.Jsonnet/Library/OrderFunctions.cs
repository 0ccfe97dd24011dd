namespace Mynah.Jsonnet.Library;

/// <summary>The functions that put items in order, by a key that is computed once for each.</summary>
internal static class OrderFunctions
{
    public static Builtin[] All =>
    [
        new("sort", "arr keyF?", Sort),
        new("uniq", "arr keyF?", call => DropRepeats(call, call.Sequence(0))),
        new("set", "arr keyF?", call => DropRepeats(call, Sort(call).Items)),
        new("minArray", "arr keyF? onEmpty?", call => Extreme(call, -1)),
        new("maxArray", "arr keyF? onEmpty?", call => Extreme(call, 1)),
    ];

    private static ArrayValue Sort(Arguments call)
    {
        var items = call.Sequence(0);
        if (items.Length < 2)
        {
            return new ArrayValue(items);
        }

        call.Meter.Allocate(items.Length, 5 * Bytes.Reference);
        var entries = Array.ConvertAll(items, item => new Entry(call.Key(1, item), item));
        MergeSort(call.Meter, entries, new Entry[entries.Length / 2]);
        return new ArrayValue(Array.ConvertAll(entries, entry => entry.Item));
    }

    // The runtime's sort is not stable, and it wraps the errors that a comparison throws.
    private static void MergeSort(Meter meter, Span<Entry> entries, Span<Entry> spare)
    {
        if (entries.Length < 2)
        {
            return;
        }

        var half = entries.Length / 2;
        MergeSort(meter, entries[..half], spare);
        MergeSort(meter, entries[half..], spare);
        entries[..half].CopyTo(spare);
        for (int left = 0, right = half, next = 0; left < half; next++)
        {
            var takesRight = right < entries.Length
                && Comparison.Compare(meter, spare[left].Key, entries[right].Key) > 0;
            entries[next] = takesRight ? entries[right++] : spare[left++];
        }
    }

    private static ArrayValue DropRepeats(Arguments call, Thunk[] items)
    {
        var kept = new ArrayBuilder(call.Meter);
        Value? previous = null;
        foreach (var item in items)
        {
            var key = call.Key(1, item);
            if (previous is null || !Comparison.AreEqual(call.Meter, previous, key))
            {
                kept.Add(item);
            }

            previous = key;
        }

        return kept.ToValue();
    }

    private static Value Extreme(Arguments call, int direction)
    {
        Entry? best = null;
        foreach (var item in call.Sequence(0))
        {
            var key = call.Key(1, item);
            if (best is not { } leader || direction * Comparison.Compare(call.Meter, key, leader.Key) > 0)
            {
                best = new Entry(key, item);
            }
        }

        return best?.Item.Force(call.Meter)
            ?? (call.Has(2) ? call[2] : throw call.Invalid(0, "cannot be empty unless onEmpty is given"));
    }

    private readonly record struct Entry(Value Key, Thunk Item);
}
