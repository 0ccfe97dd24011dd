namespace Mynah.Jsonnet.Evaluation;

/// <summary>
/// A <c>tailstrict</c> call that is returned to the calling closure, so that it uses no stack depth. A program never
/// sees this value.
/// </summary>
internal sealed class TailCall(Closure function, Thunk?[] slots) : Value
{
    public Closure Function => function;

    public Thunk?[] Slots => slots;

    public override string TypeName => "call";
}
