namespace Mynah.Jsonnet.Evaluation;

/// <summary>
/// A <c>tailstrict</c> call on its way back to the closure that makes it, so that it takes no depth.
/// A program never sees one.
/// </summary>
internal sealed class TailCall(Closure function, Thunk?[] slots) : Value
{
    public Closure Function => function;

    public Thunk?[] Slots => slots;

    public override string TypeName => "call";
}
