using Mynah.Jsonnet.Evaluation;
using Mynah.Jsonnet.Manifests;

namespace Mynah.Jsonnet.Expressions;

internal sealed class Conditional(Site site, Expression condition, Expression then, Expression? otherwise)
    : Expression(site)
{
    public override void Resolve(Resolver resolver, bool isTail)
    {
        resolver.Visit(condition);
        resolver.Visit(then, isTail);
        resolver.Visit(otherwise, isTail);
    }

    protected override Value Compute(Meter meter, Scope scope)
    {
        var branch = condition.Evaluate(meter, scope).AsBoolean("the condition of an if") ? then : otherwise;
        return branch?.Evaluate(meter, scope) ?? NullValue.Instance;
    }
}

/// <summary><c>error message</c></summary>
internal sealed class Raise(Site site, Expression message) : Expression(site)
{
    public override void Resolve(Resolver resolver, bool isTail) => resolver.Visit(message);

    protected override Value Compute(Meter meter, Scope scope) =>
        throw new JsonnetException(JsonWriter.ToText(meter, message.Evaluate(meter, scope)));
}

/// <summary><c>assert condition : message</c>, in an object or before an expression.</summary>
internal sealed class Assertion(Site site, Expression condition, Expression? message)
{
    public void Resolve(Resolver resolver)
    {
        resolver.Visit(condition);
        resolver.Visit(message);
    }

    public void Check(Meter meter, Scope scope)
    {
        meter.Enter(site);
        if (!condition.Evaluate(meter, scope).AsBoolean("the condition of an assert"))
        {
            throw new JsonnetException(
                message is null ? "assertion failed" : JsonWriter.ToText(meter, message.Evaluate(meter, scope)));
        }

        meter.Leave();
    }
}

internal sealed class Guarded(Site site, Assertion assertion, Expression body) : Expression(site)
{
    public override void Resolve(Resolver resolver, bool isTail)
    {
        assertion.Resolve(resolver);
        resolver.Visit(body, isTail);
    }

    protected override Value Compute(Meter meter, Scope scope)
    {
        assertion.Check(meter, scope);
        return body.Evaluate(meter, scope);
    }
}
