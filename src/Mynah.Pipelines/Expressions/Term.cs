using Mynah.Pipelines.Patterns;

namespace Mynah.Pipelines.Expressions;

/// <summary>A part of an expression, checked and ready to evaluate.</summary>
internal sealed class Term
{
    private const int MaxHeight = 256;

    private readonly Func<Scope, object?> _evaluate;
    private readonly int _height;

    public Term(Kinds kinds, int offset, IEnumerable<Term> parts, Func<Scope, object?> evaluate)
    {
        (Kinds, Offset, _evaluate) = (kinds, offset, evaluate);

        // The parser reads a chain of operators in a loop, but evaluation recurses once for each operator.
        _height = parts.Select(part => part._height).DefaultIfEmpty().Max() + 1;
        if (_height > MaxHeight)
        {
            throw new ProblemException($"the expression chains more operations than the limit of {MaxHeight}", offset);
        }
    }

    /// <summary>The types that the term may have, as known before evaluation.</summary>
    public Kinds Kinds { get; }

    public int Offset { get; }

    /// <summary>The term's value, if the term is a string literal.</summary>
    public string? LiteralText { get; private init; }

    public bool IsVariable { get; init; }

    public static Term Literal(object? value, int offset) =>
        new(KindNames.KindOf(value), offset, [], _ => value) { LiteralText = value as string };

    public static Term Variable(string name, int offset) =>
        new(Kinds.String, offset, [], scope => scope.Context.Variable(name)) { IsVariable = true };

    public static Term Slot(int slot, Kinds kinds, int offset) => new(kinds, offset, [], scope => scope.Slots[slot]);

    public object? Evaluate(Scope scope)
    {
        scope.Spend(1);
        return _evaluate(scope);
    }

    /// <summary>Rejects a wrong type while parsing if the type is certain, and otherwise during evaluation.</summary>
    public Term Require(Kinds wanted, string user)
    {
        if (!Kinds.MayBe(wanted))
        {
            throw Mismatch(Kinds);
        }

        return (Kinds & ~wanted) == 0 ? this : new(Kinds & wanted, Offset, [this], scope =>
        {
            var value = Evaluate(scope);
            return KindNames.KindOf(value).MayBe(wanted) ? value

                // Every number from JSON is a float, and expr accepts floats as counts and indexes.
                : value is double real && wanted.MayBe(Kinds.Int) ? (long)real
                : throw Mismatch(KindNames.KindOf(value));
        });

        ProblemException Mismatch(Kinds found) =>
            new($"{user} needs {wanted.Describe()}, not {found.Describe()}", Offset);
    }

    public bool IsTrue(Scope scope) => Evaluate(scope) is true;
}
