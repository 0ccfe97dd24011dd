using Mynah.Jsonnet.Manifests;

namespace Mynah.Jsonnet.Library;

/// <summary>The functions that apply to any value: type, length and equality.</summary>
internal static class TypeFunctions
{
    public static Builtin[] All =>
    [
        new("type", "x", call => StringValue.Copy(call.Meter, call[0].TypeName)),
        new("isArray", "v", call => BooleanValue.Of(call[0] is ArrayValue)),
        new("isBoolean", "v", call => BooleanValue.Of(call[0] is BooleanValue)),
        new("isFunction", "v", call => BooleanValue.Of(call[0] is FunctionValue)),
        new("isNull", "x", call => BooleanValue.Of(call[0] is NullValue)),
        new("isNumber", "v", call => BooleanValue.Of(call[0] is NumberValue)),
        new("isObject", "v", call => BooleanValue.Of(call[0] is ObjectValue)),
        new("isString", "v", call => BooleanValue.Of(call[0] is StringValue)),
        new("length", "x", call => new NumberValue(Length(call))),
        new("isEmpty", "str", call => BooleanValue.Of(Length(call) == 0)),
        new("toString", "a", call => JsonWriter.Stringify(call.Meter, call[0])),
        new("equals", "a b", call => BooleanValue.Of(AreEqual(call))),
        new("primitiveEquals", "a b", PrimitiveEquals),
        new("assertEqual", "a b", AssertEqual),
        new("xor", "x y", call => BooleanValue.Of(!AreEqual(call))),
        new("xnor", "x y", call => BooleanValue.Of(AreEqual(call))),
    ];

    private static int Length(Arguments call) => call[0] switch
    {
        ArrayValue array => array.Items.Length,
        StringValue text => text.Length(call.Meter),
        ObjectValue fields => fields.Names(call.Meter).Length,
        FunctionValue function => function.Parameters.Length,
        _ => throw call.WrongType(0, "an array, a string, an object or a function"),
    };

    private static bool AreEqual(Arguments call) => Comparison.AreEqual(call.Meter, call[0], call[1]);

    private static BooleanValue PrimitiveEquals(Arguments call) =>
        call[0] is ArrayValue or ObjectValue && call[0].TypeName == call[1].TypeName
            ? throw call.WrongType(0, "null, a boolean, a number or a string")
            : BooleanValue.Of(AreEqual(call));

    private static BooleanValue AssertEqual(Arguments call)
    {
        return AreEqual(call)
            ? BooleanValue.Of(true)
            : throw new JsonnetException($"assertion failed: {Show(0)} != {Show(1)}");

        string Show(int index) => JsonWriter.Write(call.Meter, call[index], JsonStyle.Inline).Text(call.Meter);
    }
}
