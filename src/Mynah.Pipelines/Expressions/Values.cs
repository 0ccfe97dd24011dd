using Mynah.Pipelines.Expressions.Times;
using Mynah.Pipelines.Patterns;

namespace Mynah.Pipelines.Expressions;

/// <summary>Equality and ordering of values.</summary>
internal static class Values
{
    public static double Real(object? number) => number is long whole ? whole : (double)number!;

    public static long Whole(object? number) => number is double real ? (long)real : (long)number!;

    public static bool AreEqual(object? left, object? right, Scope scope, int depth = 0)
    {
        scope.Descend(depth);
        scope.Scan(left is string text ? text.Length : 0);
        return (left, right) switch
        {
            (long first, long second) => first == second,
            (long or double, long or double) => Real(left) == Real(right),
            (List<object?> first, List<object?> second) => first.Count == second.Count
                && first.Zip(second).All(pair => AreEqual(pair.First, pair.Second, scope, depth + 1)),
            (ValueMap first, ValueMap second) => first.Count == second.Count
                && first.Pairs.All(pair =>
                    second.TryGet(pair.Key, scope, out var other) && AreEqual(pair.Value, other, scope, depth + 1)),
            _ => Equals(left, right),
        };
    }

    /// <summary>Returns null unless both values are numbers, strings, times or durations.</summary>
    public static int? Compare(object? left, object? right) => (left, right) switch
    {
        (long first, long second) => first.CompareTo(second),
        (long or double, long or double) => Real(left).CompareTo(Real(right)),
        (string first, string second) => CompareText(first, second),
        _ => TimeOperators.Compare(left, right),
    };

    /// <summary>Orders any two values. Values that cannot be compared are ordered by type.</summary>
    public static int CompareKeys(object? left, object? right) => (left, right) switch
    {
        (bool first, bool second) => first.CompareTo(second),
        _ => Compare(left, right) ?? KindNames.KindOf(left) - KindNames.KindOf(right),
    };

    /// <summary>A stable sort. The budget is charged first, because a comparison must not throw.</summary>
    public static List<T> Sort<T>(List<T> items, Func<T, object?> key, Comparison<object?> compare, Scope scope)
    {
        scope.Spend(items.Count);
        scope.Scan(items.Sum(item => (key(item) as string)?.Length ?? 0L) * int.Log2(items.Count));
        return [.. items.OrderBy(key, Comparer<object?>.Create(compare))];
    }

    /// <summary>Compares by code point, like Go's byte order. UTF-16 order would put emoji before U+E000.</summary>
    public static int CompareText(string left, string right)
    {
        var first = left.AsSpan().CommonPrefixLength(right);
        if (first == left.Length || first == right.Length)
        {
            return left.Length - right.Length;
        }

        var second = first;
        return CodePoints.Take(left, ref first) - CodePoints.Take(right, ref second);
    }
}
