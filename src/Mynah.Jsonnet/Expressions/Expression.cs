using Mynah.Jsonnet.Evaluation;

namespace Mynah.Jsonnet.Expressions;

/// <summary>A node of the syntax tree. It is resolved once, and can then be evaluated many times.</summary>
internal abstract class Expression(Site site)
{
    public Site Site => site;

    /// <summary>Visits the children, opening the same scopes that evaluating will.</summary>
    public abstract void Resolve(Resolver resolver, bool isTail);

    public Value Evaluate(Meter meter, Scope scope)
    {
        meter.Enter(site);
        var value = Compute(meter, scope);
        meter.Leave();
        return value;
    }

    public virtual Thunk Delay(Meter meter, Scope scope)
    {
        meter.Allocate(Bytes.Thunk);
        return new Suspended(this, scope);
    }

    protected abstract Value Compute(Meter meter, Scope scope);
}
