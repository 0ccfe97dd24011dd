namespace Mynah.Jsonnet.Limits;

/// <summary>Builds an array of unknown length, charging for each item before adding it.</summary>
internal sealed class ArrayBuilder(Meter meter)
{
    // A list doubles as it grows, and is copied once more at the end.
    private const int BytesPerItem = 3 * Bytes.Reference;

    private readonly List<Thunk> _items = [];

    public int Count => _items.Count;

    public void Add(Thunk item)
    {
        meter.Allocate(BytesPerItem);
        _items.Add(item);
    }

    public void AddRange(ReadOnlySpan<Thunk> items)
    {
        meter.Allocate(items.Length, BytesPerItem);
        _items.AddRange(items);
    }

    public void AddNumber(double number)
    {
        meter.Allocate(Bytes.Number);
        Add(new NumberValue(number));
    }

    public ArrayValue ToValue()
    {
        meter.Allocate(2 * Bytes.Header);
        return new ArrayValue([.. _items]);
    }
}
