namespace Mynah.Pipelines.Expressions;

/// <summary>The functions on arrays and maps that take no predicate.</summary>
internal static class ArrayFunctions
{
    private const Kinds List = Kinds.Array;

    public static Function? Find(string name) => name switch
    {
        "first" => new(Kinds.Any, [List], call => call.Items(0).FirstOrDefault()),
        "last" => new(Kinds.Any, [List], call => call.Items(0).LastOrDefault()),
        "get" => new(Kinds.Any, [Kinds.Any, Kinds.Any], call => Access.Get(call.All[0], call.All[1], call.Scope)),
        "take" => new(List, [List, Kinds.Int], call =>
            call.Collect(call.Items(0).Take((int)Math.Clamp(call.Integer(1), 0, int.MaxValue)))),
        "reverse" => new(List, [List], call => call.Collect(Enumerable.Reverse(call.Items(0)))),
        "concat" => new(List, [List], call => call.Collect(call.All.SelectMany(items => (List<object?>)items!)))
        {
            Repeats = true,
        },
        "flatten" => new(List, [List], call => call.Collect(Leaves(call.Items(0), call.Scope, depth: 0))),
        "uniq" => new(List, [List], Unique),
        "sort" => new(List, [List, Kinds.String], call => SortBy(call, call.Items(0), call.Items(0), orderAt: 1))
        {
            Optional = 1,
        },
        "keys" => new(List, [Kinds.Map], call => call.Collect(Pairs(call).Select(pair => pair.Key))),
        "values" => new(List, [Kinds.Map], call => call.Collect(Pairs(call).Select(pair => pair.Value))),
        "toPairs" => new(List, [Kinds.Map], call =>
            call.Collect(Pairs(call).Select(pair => call.Collect([pair.Key, pair.Value])))),
        "fromPairs" => new(Kinds.Map, [List], FromPairs),
        _ => null,
    };

    /// <summary>
    /// Sorts items by their parallel keys. An optional argument selects ascending or descending order.
    /// </summary>
    public static List<object?> SortBy(Arguments call, List<object?> items, List<object?> keys, int orderAt)
    {
        var sign = (call.Count > orderAt ? call.All[orderAt] : "asc") switch
        {
            "asc" => 1,
            "desc" => -1,
            _ => throw call.Refuse("the order is \"asc\" or \"desc\""),
        };
        int Compare(object? left, object? right) => sign * Values.CompareKeys(left, right);
        var sorted = Values.Sort([.. keys.Zip(items)], pair => pair.First, Compare, call.Scope);

        // Keys are grouped by type, so if any two keys differ in type, the first and last keys do.
        return sorted.Count < 2 || Values.Compare(sorted[0].First, sorted[^1].First) is not null
            ? call.Collect(sorted.Select(pair => pair.Second))
            : throw call.Refuse("the values must be all numbers, all strings, all times or all durations");
    }

    public static IEnumerable<object?> Leaves(object? value, Scope scope, int depth)
    {
        scope.Descend(depth);
        return value is List<object?> items ? items.SelectMany(item => Leaves(item, scope, depth + 1)) : [value];
    }

    private static List<object?> Unique(Arguments call)
    {
        List<object?> kept = [];
        foreach (var item in call.Collect(call.Items(0)))
        {
            if (!kept.Exists(other => Values.AreEqual(item, other, call.Scope)))
            {
                kept.Add(item);
            }
        }

        return kept;
    }

    private static List<(object? Key, object? Value)> Pairs(Arguments call) => call.Get<ValueMap>(0).Sorted(call.Scope);

    private static ValueMap FromPairs(Arguments call)
    {
        var map = new ValueMap();
        foreach (var item in call.Items(0))
        {
            var pair = item as List<object?> is { Count: 2 } two ? two : throw call.Refuse("an item is not a pair");
            map.Set(pair[0], pair[1], call.Scope);
        }

        return map;
    }
}
