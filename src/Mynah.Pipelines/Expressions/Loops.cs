using Mynah.Pipelines.Patterns;

namespace Mynah.Pipelines.Expressions;

/// <summary>An expression over <c>#</c>, with the slots that hold its variables.</summary>
internal sealed record Predicate(Term Body, int ItemSlot, int IndexSlot, int? TotalSlot)
{
    public object? Apply(List<object?> items, int index, Scope scope)
    {
        scope.Slots[ItemSlot] = items[index];
        scope.Slots[IndexSlot] = (long)index;
        return Body.Evaluate(scope);
    }
}

/// <summary>Calls of the functions that apply a predicate to each item of an array.</summary>
internal static class Loops
{
    public static bool Has(string name) => ResultOf(name) is not null;

    public static Term Call(Token name, List<Term> arguments, Predicate? predicate)
    {
        var min = name.Text is "count" or "sum" ? 1 : 2;
        Functions.CheckCount(name, arguments.Count, min, name.Text is "reduce" or "sortBy" ? 3 : 2);
        var array = arguments[0].Require(Kinds.Array, name.Text);
        if (predicate is not null && name.Text is not ("map" or "sum" or "reduce" or "groupBy" or "sortBy"))
        {
            predicate = predicate with { Body = predicate.Body.Require(Kinds.Bool, $"the predicate of {name.Text}") };
        }

        return new(ResultOf(name.Text)!.Value, name.Offset, arguments, scope =>
        {
            var items = (List<object?>)array.Evaluate(scope)!;
            var third = arguments.ElementAtOrDefault(2);
            return name.Text switch
            {
                "reduce" => Reduce(name, items, predicate!, third, scope),
                "sortBy" => SortBy(new(name, third is null ? [] : [third.Evaluate(scope)], scope), items, predicate!),
                _ => Run(new(name, items, scope), index => Apply(predicate, items, index, scope)),
            };
        });
    }

    private static Kinds? ResultOf(string name) => name switch
    {
        "all" or "any" or "none" or "one" => Kinds.Bool,
        "map" or "filter" or "sortBy" => Kinds.Array,
        "groupBy" => Kinds.Map,
        "count" => Kinds.Int,
        "sum" => Kinds.Number,
        "findIndex" or "findLastIndex" => Kinds.Int | Kinds.Nil,
        "find" or "findLast" or "reduce" => Kinds.Any,
        _ => null,
    };

    private static object? Apply(Predicate? predicate, List<object?> items, int index, Scope scope)
    {
        scope.Spend(1);
        return predicate is null ? items[index] : predicate.Apply(items, index, scope);
    }

    private static object? Run(Arguments items, Func<int, object?> apply)
    {
        var indexes = Enumerable.Range(0, items.Count);
        var hits = (items.Function.Text.StartsWith("findLast", StringComparison.Ordinal)
                ? indexes.Select(index => items.Count - 1 - index)
                : indexes)
            .Where(index => apply(index) is true);
        return items.Function.Text switch
        {
            "all" => indexes.All(index => apply(index) is true),
            "any" => hits.Any(),
            "none" => !hits.Any(),
            "one" => hits.Count() == 1,
            "count" => hits.LongCount(),
            "map" => items.Collect(indexes.Select(apply)),
            "groupBy" => GroupBy(items, apply),
            "filter" => items.Collect(hits.Select(index => items.All[index])),
            "find" or "findLast" => hits.Select(index => items.All[index]).FirstOrDefault(),
            "findIndex" or "findLastIndex" => hits.Select(index => (object)(long)index).FirstOrDefault(),
            _ => indexes.Select(apply).Aggregate((object)0L, Add),
        };

        object Add(object sum, object? item) =>
            Operators.Apply(items.Function with { Text = "+" }, sum, item, items.Scope);
    }

    private static List<object?> SortBy(Arguments order, List<object?> items, Predicate key)
    {
        var keys = order.Collect(items.Select((_, index) => key.Apply(items, index, order.Scope)));
        return ArrayFunctions.SortBy(order, items, keys, orderAt: 0);
    }

    private static ValueMap GroupBy(Arguments items, Func<int, object?> keyOf)
    {
        var groups = new ValueMap(missing: new List<object?>());
        for (var index = 0; index < items.Count; index++)
        {
            var key = keyOf(index);
            if (!groups.TryGet(key, items.Scope, out var group))
            {
                groups.Set(key, group = new List<object?>(), items.Scope);
            }

            items.Scope.ReserveItems(1);
            ((List<object?>)group!).Add(items.All[index]);
        }

        return groups;
    }

    private static object? Reduce(Token name, List<object?> items, Predicate predicate, Term? initial, Scope scope)
    {
        if (initial is null && items.Count == 0)
        {
            throw new ProblemException("reduce: the array is empty, and there is no initial value", name.Offset);
        }

        var total = initial is null ? items[0] : initial.Evaluate(scope);
        for (var index = initial is null ? 1 : 0; index < items.Count; index++)
        {
            scope.Slots[predicate.TotalSlot!.Value] = total;
            total = predicate.Apply(items, index, scope);
        }

        return total;
    }
}
