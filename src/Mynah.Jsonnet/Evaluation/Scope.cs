using Mynah.Jsonnet.Expressions;

namespace Mynah.Jsonnet.Evaluation;

/// <summary>
/// The variables of one <c>local</c>, call or loop iteration, in the slots that the resolver assigned.
/// </summary>
internal class Scope(Scope? parent, Thunk?[] slots)
{
    private readonly Scope? _parent = parent;

    public Thunk?[] Slots => slots;

    public Scope Outward(Meter meter, int hops)
    {
        meter.Spend(hops / 8);
        var scope = this;
        for (; hops > 0; hops--)
        {
            scope = scope._parent!;
        }

        return scope;
    }

    /// <summary>Fills the empty slots from the bindings, which may refer to one another.</summary>
    public void Define(Meter meter, Binding[] bindings)
    {
        for (var i = 0; i < bindings.Length; i++)
        {
            slots[i] ??= bindings[i].Value!.Delay(meter, this);
        }
    }
}
