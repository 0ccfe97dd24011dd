using Mynah.Jsonnet.Evaluation;

namespace Mynah.Jsonnet.Expressions;

internal sealed class Literal(Site site, Value value) : Expression(site)
{
    public Value Value => value;

    public override void Resolve(Resolver resolver, bool isTail)
    {
        // A constant has no names to resolve.
    }

    public override Thunk Delay(Meter meter, Scope scope) => value;

    protected override Value Compute(Meter meter, Scope scope) => value;
}
