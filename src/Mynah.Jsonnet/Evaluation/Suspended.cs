using Mynah.Jsonnet.Expressions;

namespace Mynah.Jsonnet.Evaluation;

/// <summary>An expression that is evaluated on first use, and then releases its scope.</summary>
internal sealed class Suspended(Expression expression, Scope scope) : Thunk
{
    private Scope? _scope = scope;
    private Value? _value;

    public Site Site => expression.Site;

    public override Value Force(Meter meter)
    {
        if (_scope is { } pending)
        {
            _value = expression.Evaluate(meter, pending);
            _scope = null;
        }

        return _value!;
    }
}
