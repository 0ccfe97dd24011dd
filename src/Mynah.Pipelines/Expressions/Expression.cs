using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Patterns;

namespace Mynah.Pipelines.Expressions;

/// <summary>A condition in the language of Go's expr library, over variables that are all strings.</summary>
public sealed class Expression
{
    private const int MaxLength = 16_384;

    private readonly string _text;
    private readonly Term _root;
    private readonly int _slots;

    private Expression(string text, Term root, int slots) => (_text, _root, _slots) = (text, root, slots);

    /// <summary>Rejects invalid syntax, and every type error that can be found without evaluating.</summary>
    public static Parsed<Expression> Parse(string text)
    {
        if (text.Length > MaxLength)
        {
            return new Problem($"the expression is longer than the limit of {MaxLength} characters");
        }

        try
        {
            var names = new Names();
            var root = new Parser(new Lexer(text), names).Parse().Require(Kinds.Bool, "a condition");
            return new Expression(text, root, names.SlotCount);
        }
        catch (ProblemException refusal)
        {
            return refusal.Problem;
        }
    }

    /// <param name="context">The variables and the current time.</param>
    /// <param name="work">The cost, in units of roughly one character matched against a pattern.</param>
    public Parsed<bool> Evaluate(ExpressionContext context, out long work)
    {
        var scope = new Scope(context, _slots);
        try
        {
            return _root.IsTrue(scope);
        }
        catch (ProblemException refusal)
        {
            return refusal.Problem;
        }
        finally
        {
            work = scope.Work;
        }
    }

    public override string ToString() => _text;
}
