namespace Mynah.Jsonnet.Values;

/// <summary>A computed value. It is its own thunk, so constants need no wrapper.</summary>
internal abstract class Value : Thunk
{
    /// <summary>The result of <c>std.type</c>.</summary>
    public abstract string TypeName { get; }

    /// <summary>The type as it appears in a message: "an array", "a string", "null".</summary>
    public string Kind => this switch
    {
        NullValue => TypeName,
        ArrayValue or ObjectValue => $"an {TypeName}",
        _ => $"a {TypeName}",
    };

    public sealed override Value Force(Meter meter) => this;

    /// <summary>The error for a value of the wrong type: "<paramref name="what"/> must be …, not …".</summary>
    public JsonnetException IsNot(string expected, string what) => new($"{what} must be {expected}, not {Kind}");

    public bool AsBoolean(string what) => this is BooleanValue value ? value.IsTrue : throw IsNot("a boolean", what);

    public double AsNumber(string what) => this is NumberValue value ? value.Number : throw IsNot("a number", what);

    public StringValue AsString(string what) => this as StringValue ?? throw IsNot("a string", what);

    public Thunk[] AsItems(string what) => this is ArrayValue value ? value.Items : throw IsNot("an array", what);

    public ObjectValue AsObject(string what) => this as ObjectValue ?? throw IsNot("an object", what);

    /// <summary>Returns a number's integer part, clamped far beyond any length so that sums cannot overflow.</summary>
    public long AsInteger(string what) => (long)Math.Clamp(AsNumber(what), -1e18, 1e18);
}
