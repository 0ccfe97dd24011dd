namespace Mynah.Jsonnet.Values;

internal sealed class ArrayValue(Thunk[] items) : Value
{
    public Thunk[] Items => items;

    public override string TypeName => "array";

    /// <summary>Charges for an array, and returns it unfilled.</summary>
    public static Thunk[] Reserve(Meter meter, long length)
    {
        meter.Allocate(Bytes.Header);
        meter.Allocate(length, Bytes.Reference);
        return new Thunk[length];
    }

    public static ArrayValue Concat(Meter meter, ReadOnlySpan<Thunk> left, ReadOnlySpan<Thunk> right)
    {
        var joined = Reserve(meter, (long)left.Length + right.Length);
        left.CopyTo(joined);
        right.CopyTo(joined.AsSpan(left.Length));
        return new ArrayValue(joined);
    }

    public static ArrayValue FromBytes(Meter meter, ReadOnlySpan<byte> bytes)
    {
        var numbers = Reserve(meter, bytes.Length);
        meter.Allocate(Math.Min(bytes.Length, 256), Bytes.Number);
        var shared = new NumberValue?[256];
        for (var i = 0; i < numbers.Length; i++)
        {
            numbers[i] = shared[bytes[i]] ??= new NumberValue(bytes[i]);
        }

        return new ArrayValue(numbers);
    }
}
