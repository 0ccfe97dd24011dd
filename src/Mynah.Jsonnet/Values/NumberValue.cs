namespace Mynah.Jsonnet.Values;

/// <summary>A double, which must be finite because JSON has no infinity or NaN.</summary>
internal sealed class NumberValue(double number) : Value
{
    public double Number { get; } = double.IsFinite(number) ? number : throw NotFinite(number);

    public override string TypeName => "number";

    private static JsonnetException NotFinite(double number) =>
        new(double.IsNaN(number) ? "the result is not a number" : "the number is too large");
}
