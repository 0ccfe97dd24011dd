namespace Mynah.Jsonnet.Values;

internal sealed class BooleanValue : Value
{
    private static readonly BooleanValue True = new(true);
    private static readonly BooleanValue False = new(false);

    private BooleanValue(bool isTrue) => IsTrue = isTrue;

    public bool IsTrue { get; }

    public override string TypeName => "boolean";

    public static BooleanValue Of(bool isTrue) => isTrue ? True : False;
}
