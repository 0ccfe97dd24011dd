namespace Mynah.Jsonnet.Values;

/// <summary>A finite double: JSON has no others.</summary>
internal sealed class NumberValue(double number) : Value
{
    public double Number { get; } = double.IsFinite(number) ? number : throw NotFinite(number);

    public override string TypeName => "number";

    private static JsonnetException NotFinite(double number) =>
        new(double.IsNaN(number) ? "the result is not a number" : "the number is too large");
}
