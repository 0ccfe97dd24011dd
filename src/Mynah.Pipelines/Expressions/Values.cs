using Mynah.Pipelines.Patterns;

namespace Mynah.Pipelines.Expressions;

/// <summary>How values compare.</summary>
internal static class Values
{
    public static double Real(object? number) => number is long whole ? whole : (double)number!;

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
            (Dictionary<string, object?> first, Dictionary<string, object?> second) => first.Count == second.Count
                && first.All(pair =>
                    Access.Has(second, pair.Key, scope) && AreEqual(pair.Value, second[pair.Key], scope, depth + 1)),
            _ => Equals(left, right),
        };
    }

    /// <summary>By code point, as Go's bytes sort. UTF-16 would put emoji before U+E000.</summary>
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
