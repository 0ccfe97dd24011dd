using Mynah.Jsonnet.Evaluation;

namespace Mynah.Jsonnet.Expressions;

internal sealed class FunctionLiteral(Site site, string title, Binding[] parameters, Expression body) : Expression(site)
{
    public string Title => title;

    public Binding[] Parameters => parameters;

    public Parameter[] Signature { get; } =
        Array.ConvertAll(parameters, parameter => new Parameter(parameter.Name, parameter.Value is not null));

    public Expression Body => body;

    public override void Resolve(Resolver resolver, bool isTail)
    {
        resolver.Open(parameters);
        resolver.Visit(body, isTail: true);
        resolver.Close(parameters);
    }

    public override Thunk Delay(Meter meter, Scope scope) => Compute(meter, scope);

    protected override Value Compute(Meter meter, Scope scope)
    {
        meter.Allocate(Bytes.Header);
        return new Closure(this, scope);
    }
}

/// <summary>A function call. The names belong to the last arguments.</summary>
internal sealed class Call(Site site, Expression target, Expression[] arguments, string[] names, bool isStrict)
    : Expression(site)
{
    private bool _isTail;

    public override void Resolve(Resolver resolver, bool isTail)
    {
        _isTail = isTail;
        resolver.Visit(target);
        foreach (var argument in arguments)
        {
            resolver.Visit(argument);
        }
    }

    protected override Value Compute(Meter meter, Scope scope)
    {
        var callee = target.Evaluate(meter, scope);
        var function = callee as FunctionValue ?? throw callee.IsNot("a function", "what is called");
        var given = ArrayValue.Reserve(meter, arguments.Length);
        for (var i = 0; i < given.Length; i++)
        {
            var argument = arguments[i].Delay(meter, scope);
            given[i] = isStrict ? argument.Force(meter) : argument;
        }

        var slots = function.Bind(meter, given, names);
        return isStrict && _isTail && function is Closure closure
            ? new TailCall(closure, slots)
            : function.Invoke(meter, slots);
    }
}
