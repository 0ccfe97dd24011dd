using Mynah.Jsonnet.Evaluation;

namespace Mynah.Jsonnet.Expressions;

/// <summary><c>for variable in operand</c>, or <c>if operand</c> when there is no variable.</summary>
internal sealed record Clause(Binding? Variable, Expression Operand);

/// <summary>The <c>for</c> and <c>if</c> clauses that end an array or an object.</summary>
internal sealed class Comprehension(Clause[] clauses)
{
    public void Open(Resolver resolver)
    {
        foreach (var (variable, operand) in clauses)
        {
            resolver.Visit(operand);
            if (variable is not null)
            {
                resolver.Open([variable]);
            }
        }
    }

    public void Close(Resolver resolver)
    {
        foreach (var (variable, _) in clauses)
        {
            if (variable is not null)
            {
                resolver.Close([variable]);
            }
        }
    }

    /// <summary>Calls back with the loop variables of each iteration that passes the conditions.</summary>
    public void Run(Meter meter, Scope scope, Action<Scope> body) => RunFrom(0, meter, scope, body);

    private void RunFrom(int index, Meter meter, Scope scope, Action<Scope> body)
    {
        if (index == clauses.Length)
        {
            body(scope);
            return;
        }

        var (variable, operand) = clauses[index];
        meter.Enter(operand.Site);
        var value = operand.Evaluate(meter, scope);
        if (variable is not null)
        {
            foreach (var item in value.AsItems("what a for runs over"))
            {
                meter.Allocate(Bytes.Thunk);
                RunFrom(index + 1, meter, new Scope(scope, [item]), body);
            }
        }
        else if (value.AsBoolean("the condition of an if"))
        {
            RunFrom(index + 1, meter, scope, body);
        }

        meter.Leave();
    }
}
