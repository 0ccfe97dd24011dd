using System.Diagnostics;
using Mynah.Pipelines.Expressions.Times;
using Mynah.Pipelines.Patterns;

namespace Mynah.Pipelines.Expressions;

/// <summary>The type rules and the implementation of each operator.</summary>
internal static class Operators
{
    private const int StepsPerRegex = 2000;

    public static Term Choose(Term condition, Term then, Term otherwise)
    {
        condition = condition.Require(Kinds.Bool, "a condition");
        return new(
            then.Kinds | otherwise.Kinds,
            condition.Offset,
            [condition, then, otherwise],
            scope => (condition.IsTrue(scope) ? then : otherwise).Evaluate(scope));
    }

    public static Term Unary(Token symbol, Term operand)
    {
        var isSign = symbol.Text is "+" or "-";
        operand = operand.Require(isSign ? Kinds.Number : Kinds.Bool, $"\"{symbol.Text}\"");
        return symbol.Text == "+" ? operand : new(operand.Kinds, symbol.Offset, [operand], scope =>
            operand.Evaluate(scope) switch
            {
                long whole => -whole,
                double real => -real,
                var truth => (object)(truth is false),
            });
    }

    public static Term Binary(Token symbol, Term left, Term right) => symbol.Text switch
    {
        "&&" or "and" or "||" or "or" => Logical(symbol, left, right),
        "??" => new(left.Kinds | right.Kinds, left.Offset, [left, right], scope =>
            left.Evaluate(scope) ?? right.Evaluate(scope)),
        "==" or "!=" when left.IsVariable != right.IsVariable && !(left.Kinds & right.Kinds).MayBe(Kinds.String) =>
            CompareUnset(symbol, left, right),
        "in" when left.Kinds is Kinds.Month or Kinds.Weekday => throw Mismatch(symbol, left.Kinds, right.Kinds),
        "matches" => Matches(
            left.Require(Kinds.String | Kinds.Nil, "\"matches\""), right.Require(Kinds.String, "\"matches\"")),
        _ => new(Result(symbol, left.Kinds, right.Kinds), left.Offset, [left, right], scope =>
            Apply(symbol, left.Evaluate(scope), right.Evaluate(scope), scope)),
    };

    public static object Apply(Token symbol, object? left, object? right, Scope scope) =>
        (symbol.Text, left, right) switch
        {
            ("==", _, _) => Values.AreEqual(left, right, scope),
            ("!=", _, _) => !Values.AreEqual(left, right, scope),
            ("in", _, List<object?> items) => items.Exists(item => Values.AreEqual(left, item, scope)),
            ("in", _, ValueMap map) => map.TryGet(left, scope, out _),
            ("in", _, null) => false,
            ("..", long or double, long or double) => Range(Values.Whole(left), Values.Whole(right), scope),
            ("contains" or "startsWith" or "endsWith", _, _) when left is null || right is null => false,
            (_, string first, string second) => OnText(symbol, first, second, scope),
            (_, long first, long second) => OnIntegers(symbol, first, second),
            (_, long or double, long or double) => OnFloats(symbol, Values.Real(left), Values.Real(right)),
            _ => TimeOperators.Apply(symbol.Text, left, right)
                ?? (TimeOperators.Compare(left, right) is { } order ? Ordered(symbol, order) : null),
        }
        ?? throw Mismatch(symbol, KindNames.KindOf(left), KindNames.KindOf(right));

    private static Term Logical(Token symbol, Term left, Term right)
    {
        left = left.Require(Kinds.Bool, $"\"{symbol.Text}\"");
        right = right.Require(Kinds.Bool, $"\"{symbol.Text}\"");
        return new(Kinds.Bool, left.Offset, [left, right], symbol.Text is "&&" or "and"
            ? scope => left.IsTrue(scope) && right.IsTrue(scope)
            : scope => left.IsTrue(scope) || right.IsTrue(scope));
    }

    /// <summary>In expr an unset variable has no type, so <c>SKIP != true</c> is true until SKIP is set.</summary>
    private static Term CompareUnset(Token symbol, Term left, Term right) =>
        new(Kinds.Bool, left.Offset, [left, right], scope => (left.Evaluate(scope), right.Evaluate(scope)) switch
        {
            ("" or null, _) or (_, "" or null) => symbol.Text == "!=",
            var (first, second) => throw Mismatch(symbol, KindNames.KindOf(first), KindNames.KindOf(second)),
        });

    private static Term Matches(Term subject, Term pattern)
    {
        var known = pattern.LiteralText is { } literal ? Compile(literal) : null;
        return new(Kinds.Bool, subject.Offset, [subject, pattern], scope =>
        {
            if (subject.Evaluate(scope) is not string text)
            {
                return false;
            }

            scope.Spend(known is null ? StepsPerRegex : 0);
            var regex = known ?? Compile((string)pattern.Evaluate(scope)!);
            scope.Scan((text.Length + 1L) * (regex.Size + 1));
            return regex.IsMatch(text);
        });

        Re2Pattern Compile(string text) => Re2Pattern.Parse(text).IsGood(out var regex, out var problem)
            ? regex
            : throw new ProblemException($"bad regular expression: {problem.Message}", pattern.Offset);
    }

    private static Kinds Result(Token symbol, Kinds left, Kinds right)
    {
        var numbers = left.MayBe(Kinds.Number) && right.MayBe(Kinds.Number);
        var (texts, integers) = ((left & right).MayBe(Kinds.String), (left & right).MayBe(Kinds.Int));
        var sum = Only(integers, Kinds.Int) | Only(numbers && (left | right).MayBe(Kinds.Float), Kinds.Float);
        var result = symbol.Text switch
        {
            "==" or "!=" => Only(numbers || left.MayBe(right) || (left | right).MayBe(Kinds.Nil), Kinds.Bool),
            "<" or "<=" or ">" or ">=" => Only(numbers || texts, Kinds.Bool),
            "in" => Only(right.MayBe(Kinds.Array | Kinds.Map), Kinds.Bool),
            "contains" or "startsWith" or "endsWith" => Only(texts, Kinds.Bool),
            ".." => Only(integers, Kinds.Array),
            "+" => sum | Only(texts, Kinds.String),
            "-" or "*" => sum,
            "%" => Only(integers, Kinds.Int),
            "/" or "**" or "^" => Only(numbers, Kinds.Float),
            _ => throw new UnreachableException(symbol.Text),
        };
        result |= TimeOperators.Result(symbol.Text, left, right);
        return result != 0 ? result : throw Mismatch(symbol, left, right);

        static Kinds Only(bool allowed, Kinds kinds) => allowed ? kinds : 0;
    }

    private static ProblemException Mismatch(Token symbol, Kinds left, Kinds right)
    {
        var advice = (symbol.Text, left | right) switch
        {
            ("in", Kinds.String) => "; to look inside a string, use contains",
            (_, Kinds.String | Kinds.Int) => "; variables are strings, so convert one with int(...)",
            (_, Kinds.String | Kinds.Bool) => "; variables are strings, so compare one with \"true\" in quotes",
            _ when (left | right) is var both && both != Kinds.Any && both.MayBe(Kinds.Month | Kinds.Weekday) =>
                "; convert a month or a weekday with int(...) or .String()",
            (_, Kinds.Time | Kinds.String) => "; convert the string with date(...)",
            (_, Kinds.Duration | Kinds.String) => "; convert the string with duration(...)",
            _ => "",
        };
        return new($"\"{symbol.Text}\" can't take {left.Describe()} and {right.Describe()}{advice}", symbol.Offset);
    }

    private static object? OnText(Token symbol, string left, string right, Scope scope)
    {
        scope.Search(left, symbol.Text == "contains" ? right : "");
        scope.ReserveText(symbol.Text == "+" ? left.Length + right.Length : 0);
        return symbol.Text switch
        {
            "+" => left + right,
            "contains" => left.Contains(right, StringComparison.Ordinal),
            "startsWith" => left.StartsWith(right, StringComparison.Ordinal),
            "endsWith" => left.EndsWith(right, StringComparison.Ordinal),
            _ => Ordered(symbol, Values.CompareText(left, right)),
        };
    }

    private static object? OnIntegers(Token symbol, long left, long right) => symbol.Text switch
    {
        "+" => left + right,
        "-" => left - right,
        "*" => left * right,
        "%" when right == 0 => throw new ProblemException("\"%\" can't divide by zero", symbol.Offset),

        // The smallest integer modulo -1 overflows in .NET.
        "%" => right == -1 ? 0 : left % right,
        _ => Ordered(symbol, left.CompareTo(right)) ?? OnFloats(symbol, left, right),
    };

    private static object? OnFloats(Token symbol, double left, double right) => symbol.Text switch
    {
        "+" => left + right,
        "-" => left - right,
        "*" => left * right,
        "/" => left / right,
        "**" or "^" => Math.Pow(left, right),
        _ => Ordered(symbol, double.IsNaN(left) || double.IsNaN(right) ? null : left.CompareTo(right)),
    };

    private static bool? Ordered(Token symbol, int? order) => symbol.Text switch
    {
        "<" => order < 0,
        "<=" => order <= 0,
        ">" => order > 0,
        ">=" => order >= 0,
        _ => null,
    };

    private static List<object?> Range(long first, long last, Scope scope)
    {
        var count = (int)Int128.Clamp((Int128)last - first + 1, 0, int.MaxValue);
        scope.ReserveItems(count);
        return [.. Enumerable.Range(0, count).Select(index => (object)(first + index))];
    }
}
