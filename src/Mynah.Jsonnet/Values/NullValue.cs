namespace Mynah.Jsonnet.Values;

internal sealed class NullValue : Value
{
    private NullValue()
    {
    }

    public static NullValue Instance { get; } = new();

    public override string TypeName => "null";
}
