namespace Mynah.Jsonnet.Values;

/// <summary>The equality and the order of values.</summary>
internal static class Comparison
{
    public static bool AreEqual(Meter meter, Value left, Value right)
    {
        meter.Enter();
        var equal = (left, right) switch
        {
            (NumberValue a, NumberValue b) => a.Number == b.Number,
            (StringValue a, StringValue b) => TextsAreEqual(meter, a.Text(meter), b.Text(meter)),
            (ArrayValue a, ArrayValue b) => ItemsAreEqual(meter, a.Items, b.Items),
            (ObjectValue a, ObjectValue b) => FieldsAreEqual(meter, a, b),
            (FunctionValue, FunctionValue) => throw new JsonnetException("functions cannot be tested for equality"),
            _ => ReferenceEquals(left, right),
        };
        meter.Leave();
        return equal;
    }

    public static int Compare(Meter meter, Value left, Value right)
    {
        meter.Enter();
        var order = (left, right) switch
        {
            (NumberValue a, NumberValue b) => a.Number.CompareTo(b.Number),
            (StringValue a, StringValue b) => CompareTexts(meter, a.Text(meter), b.Text(meter)),
            (ArrayValue a, ArrayValue b) => CompareItems(meter, a.Items, b.Items),
            _ => throw new JsonnetException($"there is no order between {left.Kind} and {right.Kind}"),
        };
        meter.Leave();
        return order;
    }

    /// <summary>Orders by code point, which puts surrogate pairs after all else, unlike the order of UTF-16.</summary>
    public static int CompareCodePoints(string left, string right)
    {
        var common = left.AsSpan().CommonPrefixLength(right);
        return common == left.Length || common == right.Length
            ? left.Length.CompareTo(right.Length)
            : Rank(left[common]).CompareTo(Rank(right[common]));

        static int Rank(char unit) => char.IsSurrogate(unit) ? unit + 0x10000 : unit;
    }

    private static int CompareTexts(Meter meter, string left, string right)
    {
        meter.Scan(Math.Min(left.Length, right.Length));
        return CompareCodePoints(left, right);
    }

    private static bool TextsAreEqual(Meter meter, string left, string right) =>
        left.Length == right.Length && CompareTexts(meter, left, right) == 0;

    private static int CompareItems(Meter meter, Thunk[] left, Thunk[] right)
    {
        for (var i = 0; i < left.Length && i < right.Length; i++)
        {
            var order = Compare(meter, left[i].Force(meter), right[i].Force(meter));
            if (order != 0)
            {
                return order;
            }
        }

        return left.Length.CompareTo(right.Length);
    }

    private static bool ItemsAreEqual(Meter meter, Thunk[] left, Thunk[] right)
    {
        var equal = left.Length == right.Length;
        for (var i = 0; equal && i < left.Length; i++)
        {
            equal = AreEqual(meter, left[i].Force(meter), right[i].Force(meter));
        }

        return equal;
    }

    private static bool FieldsAreEqual(Meter meter, ObjectValue left, ObjectValue right)
    {
        var names = left.Names(meter);
        var others = right.Names(meter);
        var equal = names.Length == others.Length;
        for (var i = 0; equal && i < names.Length; i++)
        {
            equal = TextsAreEqual(meter, names[i], others[i]);
        }

        for (var i = 0; equal && i < names.Length; i++)
        {
            equal = AreEqual(meter, left.Get(meter, names[i]), right.Get(meter, names[i]));
        }

        return equal;
    }
}
