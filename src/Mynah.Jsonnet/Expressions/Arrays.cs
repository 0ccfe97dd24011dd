using Mynah.Jsonnet.Evaluation;

namespace Mynah.Jsonnet.Expressions;

internal sealed class ArrayLiteral(Site site, Expression[] items) : Expression(site)
{
    public override void Resolve(Resolver resolver, bool isTail)
    {
        foreach (var item in items)
        {
            resolver.Visit(item);
        }
    }

    protected override Value Compute(Meter meter, Scope scope)
    {
        var thunks = ArrayValue.Reserve(meter, items.Length);
        for (var i = 0; i < thunks.Length; i++)
        {
            thunks[i] = items[i].Delay(meter, scope);
        }

        return new ArrayValue(thunks);
    }
}

internal sealed class ArrayComprehension(Site site, Expression item, Comprehension loop) : Expression(site)
{
    public override void Resolve(Resolver resolver, bool isTail)
    {
        loop.Open(resolver);
        resolver.Visit(item);
        loop.Close(resolver);
    }

    protected override Value Compute(Meter meter, Scope scope)
    {
        var items = new ArrayBuilder(meter);
        loop.Run(meter, scope, body => items.Add(item.Delay(meter, body)));
        return items.ToValue();
    }
}
