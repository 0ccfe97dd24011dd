namespace Mynah.Jsonnet.Library;

/// <summary>The functions on sets, which are sorted arrays without repeats.</summary>
internal static class SetFunctions
{
    private const int KeyFunction = 2;

    [Flags]
    private enum Keep
    {
        OnlyInFirst = 1,
        InBoth = 2,
        OnlyInSecond = 4,
    }

    public static Builtin[] All =>
    [
        new("setUnion", "a b keyF?", call => Merge(call, Keep.OnlyInFirst | Keep.InBoth | Keep.OnlyInSecond)),
        new("setInter", "a b keyF?", call => Merge(call, Keep.InBoth)),
        new("setDiff", "a b keyF?", call => Merge(call, Keep.OnlyInFirst)),
        new("setMember", "x arr keyF?", call => BooleanValue.Of(IsMember(call))),
    ];

    private static ArrayValue Merge(Arguments call, Keep keep)
    {
        ReadOnlySpan<Thunk> first = call.Sequence(0);
        ReadOnlySpan<Thunk> second = call.Sequence(1);
        var merged = new ArrayBuilder(call.Meter);
        while (!first.IsEmpty && !second.IsEmpty)
        {
            var order = Order(call, first[0], second[0]);
            if (keep.HasFlag(order < 0 ? Keep.OnlyInFirst : order > 0 ? Keep.OnlyInSecond : Keep.InBoth))
            {
                merged.Add(order <= 0 ? first[0] : second[0]);
            }

            first = order <= 0 ? first[1..] : first;
            second = order >= 0 ? second[1..] : second;
        }

        merged.AddRange(keep.HasFlag(Keep.OnlyInFirst) ? first : []);
        merged.AddRange(keep.HasFlag(Keep.OnlyInSecond) ? second : []);
        return merged.ToValue();
    }

    private static bool IsMember(Arguments call)
    {
        ReadOnlySpan<Thunk> candidates = call[1] is ArrayValue array ? array.Items : call.Sequence(1);
        while (!candidates.IsEmpty)
        {
            var middle = candidates.Length / 2;
            var order = Order(call, call.Lazy(0), candidates[middle]);
            if (order == 0)
            {
                return true;
            }

            candidates = order < 0 ? candidates[..middle] : candidates[(middle + 1)..];
        }

        return false;
    }

    // Equality comes first, since booleans and objects can be equal though they have no order.
    private static int Order(Arguments call, Thunk left, Thunk right)
    {
        var leftKey = call.Key(KeyFunction, left);
        var rightKey = call.Key(KeyFunction, right);
        return Comparison.AreEqual(call.Meter, leftKey, rightKey)
            ? 0
            : Comparison.Compare(call.Meter, leftKey, rightKey);
    }
}
