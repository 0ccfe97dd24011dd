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
        "sort" => new(List, [List, Kinds.String], Sort) { Optional = 1 },
        "min" => new(Kinds.Number, [Kinds.Number | List], call => Extreme(call, "<")) { Repeats = true },
        "max" => new(Kinds.Number, [Kinds.Number | List], call => Extreme(call, ">")) { Repeats = true },
        "keys" => new(List, [Kinds.Map], call => call.Collect(Pairs(call).Select(pair => pair.Key))),
        "values" => new(List, [Kinds.Map], call => call.Collect(Pairs(call).Select(pair => pair.Value))),
        _ => null,
    };

    private static IEnumerable<KeyValuePair<string, object?>> Pairs(Arguments call) =>
        ValueText.Sorted((Dictionary<string, object?>)call.All[0]!, call.Scope);

    private static IEnumerable<object?> Leaves(object? value, Scope scope, int depth)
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

    private static List<object?> Sort(Arguments call)
    {
        var items = call.Collect(call.Items(0));
        var order = call.Count > 1 ? call.Text(1) : "asc";
        if (order is not ("asc" or "desc"))
        {
            throw call.Refuse("the order is \"asc\" or \"desc\"");
        }

        call.Scope.Spend(items.Count);
        if (items.TrueForAll(item => item is string))
        {
            call.Scope.Scan(items.Sum(item => (long)((string)item!).Length));
            items.Sort((left, right) => Values.CompareText((string)left!, (string)right!));
        }
        else
        {
            items = items.TrueForAll(item => item is long or double)
                ? [.. items.OrderBy(Values.Real)]
                : throw call.Refuse("the items must be all numbers or all strings");
        }

        items.Reverse(0, order == "desc" ? items.Count : 0);
        return items;
    }

    private static object Extreme(Arguments call, string better)
    {
        var symbol = call.Function with { Text = better };
        object? best = null;
        foreach (var item in Leaves(call.All, call.Scope, depth: 0))
        {
            var number = item is long or double ? item : throw call.Refuse("an item is not a number");
            best = best is null || Operators.Apply(symbol, number, best, call.Scope) is true ? number : best;
        }

        return best ?? throw call.Refuse("there are no numbers");
    }
}
