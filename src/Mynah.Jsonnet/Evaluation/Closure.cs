using Mynah.Jsonnet.Expressions;

namespace Mynah.Jsonnet.Evaluation;

/// <summary>A user-defined function with its captured variables.</summary>
internal sealed class Closure(FunctionLiteral function, Scope outer) : FunctionValue
{
    public override Parameter[] Parameters => function.Signature;

    public override string Title => function.Title;

    public override Value Invoke(Meter meter, Thunk?[] slots)
    {
        var result = RunBody(meter, slots);
        while (result is TailCall next)
        {
            result = next.Function.RunBody(meter, next.Slots);
        }

        return result;
    }

    private Value RunBody(Meter meter, Thunk?[] slots)
    {
        meter.Allocate(Bytes.Header);
        var scope = new Scope(outer, slots);
        scope.Define(meter, function.Parameters);
        return function.Body.Evaluate(meter, scope);
    }
}
