namespace Mynah.Jsonnet.Library;

/// <summary>The arguments of one call of a built-in function, each computed and checked when it is asked for.</summary>
internal sealed class Arguments(Meter meter, Builtin function, Thunk?[] slots)
{
    public Meter Meter => meter;

    public Value this[int index] => slots[index]!.Force(meter);

    public bool Has(int index) => slots[index] is not null;

    public Thunk Lazy(int index) => slots[index]!;

    public bool Boolean(int index) => As<BooleanValue>(index, "a boolean").IsTrue;

    public bool Boolean(int index, bool fallback) => Has(index) ? Boolean(index) : fallback;

    public double Number(int index) => As<NumberValue>(index, "a number").Number;

    /// <summary>
    /// Truncates a fraction, as the reference implementation does, because programs halve lengths with <c>/</c>.
    /// </summary>
    public long Integer(int index) => As<NumberValue>(index, "a number").AsInteger(function.Parameters[index].Name);

    public long Count(int index) => Integer(index) >= 0 ? Integer(index) : throw Invalid(index, "cannot be negative");

    public StringValue String(int index) => As<StringValue>(index, "a string");

    /// <summary>Returns a string's text, and charges for one pass over it.</summary>
    public string Text(int index)
    {
        var text = String(index).Text(meter);
        meter.Scan(text.Length);
        return text;
    }

    /// <summary>Returns an array's items, and charges for one pass over them.</summary>
    public Thunk[] Items(int index)
    {
        var items = Array(index).Items;
        meter.Spend(items.Length);
        return items;
    }

    /// <summary>Like <see cref="Items"/>, but a string gives its characters.</summary>
    public Thunk[] Sequence(int index) => this[index] switch
    {
        StringValue text => text.Characters(meter),
        ArrayValue => Items(index),
        _ => throw WrongType(index, "an array or a string"),
    };

    public ArrayValue Array(int index) => As<ArrayValue>(index, "an array");

    public ObjectValue Object(int index) => As<ObjectValue>(index, "an object");

    public FunctionValue Function(int index) => As<FunctionValue>(index, "a function");

    /// <summary>Applies the optional <c>keyF</c> to an item. Without <c>keyF</c>, returns the item.</summary>
    public Value Key(int index, Thunk item) => Has(index) ? Function(index).Call(meter, item) : item.Force(meter);

    public JsonnetException WrongType(int index, string expected) =>
        Invalid(index, $"must be {expected}, not {this[index].Kind}");

    public JsonnetException Invalid(int index, string problem) =>
        new($"argument \"{function.Parameters[index].Name}\" of {function.Title} {problem}");

    private T As<T>(int index, string expected)
        where T : Value => this[index] as T ?? throw WrongType(index, expected);
}
