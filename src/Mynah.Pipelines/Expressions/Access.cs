using System.Text;
using Mynah.Pipelines.Patterns;

namespace Mynah.Pipelines.Expressions;

/// <summary>Terms that build, index and slice arrays and maps.</summary>
internal static class Access
{
    public static Term Array(int offset, List<Term> items) => new(Kinds.Array, offset, items, scope =>
    {
        scope.ReserveItems(items.Count);
        return items.ConvertAll(item => item.Evaluate(scope));
    });

    public static Term Map(int offset, List<(Term Key, Term Value)> pairs) =>
        new(Kinds.Map, offset, pairs.SelectMany(pair => new[] { pair.Key, pair.Value }), scope =>
        {
            var map = new ValueMap();
            foreach (var (key, value) in pairs)
            {
                map.Set(ValueText.Print(key.Evaluate(scope), scope), value.Evaluate(scope), scope);
            }

            return map;
        });

    public static Term Variable(int offset, Term name)
    {
        name = name.Require(Kinds.String, "$env");
        return new(Kinds.String, offset, [name], scope =>
        {
            var text = (string)name.Evaluate(scope)!;
            scope.Scan(text.Length);
            return scope.Context.Variable(text);
        })
        {
            IsVariable = true,
        };
    }

    public static Term Item(Term target, Term key)
    {
        var user = key.LiteralText is { } name ? $"the field \"{name}\"" : "an index";
        target = target.Require(key.Kinds.MayBe(Kinds.Int) ? Kinds.Array | Kinds.Map : Kinds.Map, user);
        return new(Kinds.Any, target.Offset, [target, key], Evaluate);

        object? Evaluate(Scope scope) => (target.Evaluate(scope), key.Evaluate(scope)) switch
        {
            (List<object?> items, (long or double) and var index) => PositionOf(index, items) is { } position
                ? items[position]
                : throw new ProblemException($"index {index} is outside an array of {items.Count}", key.Offset),
            (ValueMap map, var field) => map.TryGet(field, scope, out var value) ? value : map.Missing,
            _ => throw new ProblemException("an array takes an int as its index", key.Offset),
        };
    }

    /// <summary>Returns nil for a missing item. A negative index counts from the end.</summary>
    public static object? Get(object? target, object? key, Scope scope) => (target, key) switch
    {
        (List<object?> items, long or double) when PositionOf(key, items) is { } position => items[position],
        (ValueMap map, _) when map.TryGet(key, scope, out var value) => value,
        _ => null,
    };

    public static Term UnlessNil(Term target, int slot, Term rest) =>
        new(Kinds.Any, target.Offset, [target, rest], scope =>
            (scope.Slots[slot] = target.Evaluate(scope)) is null ? null : rest.Evaluate(scope));

    public static Term Slice(Term target, Term? from, Term? to)
    {
        target = target.Require(Kinds.Array | Kinds.String, "a slice");
        var start = from?.Require(Kinds.Int, "a slice") ?? Term.Literal(0L, target.Offset);
        var end = to?.Require(Kinds.Int, "a slice") ?? Term.Literal(long.MaxValue, target.Offset);
        return new(target.Kinds, target.Offset, [target, start, end], scope =>
        {
            var whole = target.Evaluate(scope);
            var (first, last) = ((long)start.Evaluate(scope)!, (long)end.Evaluate(scope)!);
            if (whole is List<object?> items)
            {
                var (offset, length) = Clamp(first, last, items.Count).GetOffsetAndLength(items.Count);
                scope.ReserveItems(length);
                return items.GetRange(offset, length);
            }

            // Go counts a string's positions in bytes, as indexOf does.
            scope.ReserveText(((string)whole!).Length);
            var bytes = Encoding.UTF8.GetBytes((string)whole);
            return Encoding.UTF8.GetString(bytes.AsSpan(Clamp(first, last, bytes.Length)));
        });
    }

    private static int? PositionOf(object number, List<object?> items) =>
        Values.Whole(number) is var index && index >= -items.Count && index < items.Count
            ? (int)(index < 0 ? items.Count + index : index)
            : null;

    private static Range Clamp(long first, long last, int length)
    {
        var end = (int)Math.Clamp(last < 0 ? length + last : last, 0, length);
        return (int)Math.Clamp(first < 0 ? length + first : first, 0, end)..end;
    }
}
