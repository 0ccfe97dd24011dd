using Mynah.Pipelines.Expressions.Times;
using Mynah.Pipelines.Patterns;

namespace Mynah.Pipelines.Expressions;

/// <summary>A map of an expression. A key is any value but an array or a map.</summary>
/// <param name="missing">
/// The result of indexing with a missing key. In Go, this is the zero value of the values' type.
/// </param>
internal sealed class ValueMap(object? missing = null)
{
    private readonly Dictionary<Key, object?> _values = [];

    public int Count => _values.Count;

    public object? Missing => missing;

    public IEnumerable<(object? Key, object? Value)> Pairs => _values.Select(pair => (pair.Key.Value, pair.Value));

    public bool TryGet(object? key, Scope scope, out object? value) =>
        _values.TryGetValue(KeyOf(key, scope), out value);

    public void Set(object? key, object? value, Scope scope)
    {
        scope.ReserveItems(2);
        _values[KeyOf(key, scope)] = value;
    }

    /// <summary>Go's map order is random. This order is fixed, so that plans are deterministic.</summary>
    public List<(object? Key, object? Value)> Sorted(Scope scope)
    {
        scope.ReserveItems(Count);
        return Values.Sort([.. Pairs], pair => pair.Key, Values.CompareKeys, scope);
    }

    private static Key KeyOf(object? key, Scope scope)
    {
        scope.Scan((key as string)?.Length ?? 0);
        return key is List<object?> or ValueMap or double.NaN
            ? throw new ProblemException("an array, a map or NaN can't be the key of a map")
            : new Key(key);
    }

    private readonly record struct Key(object? Value)
    {
        // A number's own hash is predictable, and keys that were chosen to collide would cost quadratic time.
        public override int GetHashCode() => Value switch
        {
            long whole => Mix(whole),
            double real => Mix(BitConverter.DoubleToInt64Bits(real == 0 ? 0 : real)),
            Interval length => Mix(length.Nanoseconds),
            _ => Value?.GetHashCode() ?? 0,
        };

        private static int Mix(long bits) => HashCode.Combine((int)bits, (int)(bits >> 32));
    }
}
