using Mynah.Jsonnet.Evaluation;
using Mynah.Jsonnet.Syntax;

namespace Mynah.Jsonnet.Expressions;

internal sealed class Unary(Site site, TokenKind symbol, Expression operand) : Expression(site)
{
    public override void Resolve(Resolver resolver, bool isTail) => resolver.Visit(operand);

    protected override Value Compute(Meter meter, Scope scope) =>
        Operators.Apply(symbol, operand.Evaluate(meter, scope));
}

internal sealed class Binary(Site site, TokenKind symbol, Expression left, Expression right) : Expression(site)
{
    public override void Resolve(Resolver resolver, bool isTail)
    {
        resolver.Visit(left);
        resolver.Visit(right);
    }

    protected override Value Compute(Meter meter, Scope scope) => symbol switch
    {
        TokenKind.And => BooleanValue.Of(Holds(left, meter, scope) && Holds(right, meter, scope)),
        TokenKind.Or => BooleanValue.Of(Holds(left, meter, scope) || Holds(right, meter, scope)),
        _ => Operators.Apply(meter, symbol, left.Evaluate(meter, scope), right.Evaluate(meter, scope)),
    };

    private bool Holds(Expression operand, Meter meter, Scope scope) =>
        operand.Evaluate(meter, scope).AsBoolean(symbol == TokenKind.And ? "each side of &&" : "each side of ||");
}
