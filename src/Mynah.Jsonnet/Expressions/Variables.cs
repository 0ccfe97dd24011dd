using Mynah.Jsonnet.Evaluation;

namespace Mynah.Jsonnet.Expressions;

/// <summary>
/// A name and its value. The value is null for a loop variable, and for a parameter without a default.
/// </summary>
internal sealed record Binding(string Name, Site Site, Expression? Value);

internal sealed class Variable(Site site, string name) : Expression(site)
{
    private int _hops;
    private int _slot;

    public override void Resolve(Resolver resolver, bool isTail) => (_hops, _slot) = resolver.FindVariable(name);

    // Reuses the variable's thunk, so an argument that is passed along does not become a chain of thunks. The slot is
    // still empty if a binding refers to a later binding of the same scope.
    public override Thunk Delay(Meter meter, Scope scope) =>
        scope.Outward(meter, _hops).Slots[_slot] ?? base.Delay(meter, scope);

    protected override Value Compute(Meter meter, Scope scope) =>
        scope.Outward(meter, _hops).Slots[_slot]!.Force(meter);
}

internal sealed class Local(Site site, Binding[] bindings, Expression body) : Expression(site)
{
    public override void Resolve(Resolver resolver, bool isTail)
    {
        resolver.Open(bindings);
        resolver.Visit(body, isTail);
        resolver.Close(bindings);
    }

    protected override Value Compute(Meter meter, Scope scope)
    {
        meter.Allocate(Bytes.Header);
        var inner = new Scope(scope, ArrayValue.Reserve(meter, bindings.Length));
        inner.Define(meter, bindings);
        return body.Evaluate(meter, inner);
    }
}
