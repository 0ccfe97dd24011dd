using Mynah.Jsonnet.Evaluation;

namespace Mynah.Jsonnet.Expressions;

/// <summary><c>self</c> or <c>$</c></summary>
internal sealed class SelfReference(Site site, string keyword) : Expression(site)
{
    private int _hops;

    public override void Resolve(Resolver resolver, bool isTail) => _hops = resolver.FindObject(keyword);

    protected override Value Compute(Meter meter, Scope scope) => ((ObjectScope)scope.Outward(meter, _hops)).Self;
}

/// <summary><c>super[key]</c>, or, as a test, <c>key in super</c></summary>
internal sealed class SuperLookup(Site site, Expression key, bool isTest) : Expression(site)
{
    private int _hops;

    public override void Resolve(Resolver resolver, bool isTail)
    {
        _hops = resolver.FindObject("super");
        resolver.Visit(key);
    }

    protected override Value Compute(Meter meter, Scope scope)
    {
        var name = key.Evaluate(meter, scope).AsString("the name of a field").Text(meter);
        var owner = (ObjectScope)scope.Outward(meter, _hops);
        return isTest
            ? BooleanValue.Of(owner.Self.HasBelow(meter, name, owner.Layer))
            : owner.Self.GetBelow(meter, name, owner.Layer)
                ?? throw new JsonnetException($"super has no field \"{name}\"");
    }
}
