namespace Mynah.Pipelines.Expressions;

/// <summary>The functions on numbers, and on their bits.</summary>
internal static class NumberFunctions
{
    private const int Bits = 64;

    public static Function? Find(string name) => name switch
    {
        "abs" => new(Kinds.Number, [Kinds.Number], call => call.All[0] is long whole
            ? (object)(whole < 0 ? -whole : whole)
            : Math.Abs(Values.Real(call.All[0]))),
        "ceil" => Rounding(MidpointRounding.ToPositiveInfinity),
        "floor" => Rounding(MidpointRounding.ToNegativeInfinity),
        "round" => Rounding(MidpointRounding.AwayFromZero),
        "min" => Aggregate(Kinds.Number | Kinds.Nil, (numbers, _) => Extreme(numbers, sign: -1)),
        "max" => Aggregate(Kinds.Number | Kinds.Nil, (numbers, _) => Extreme(numbers, sign: 1)),
        "mean" => Aggregate(Kinds.Float, (numbers, _) => numbers.Select(Values.Real).DefaultIfEmpty().Average()),
        "median" => Aggregate(Kinds.Float, (numbers, scope) => Median(numbers, scope)),
        "bitnot" => new(Kinds.Int, [Kinds.Int], call => ~call.Integer(0)),
        "bitand" => Bitwise((left, right) => left & right),
        "bitor" => Bitwise((left, right) => left | right),
        "bitxor" => Bitwise((left, right) => left ^ right),
        "bitnand" => Bitwise((left, right) => left & ~right),
        "bitshl" => Shift((bits, count) => count < Bits ? bits << count : 0),
        "bitshr" => Shift((bits, count) => bits >> Math.Min(count, Bits - 1)),
        "bitushr" => Shift((bits, count) => count < Bits ? bits >>> count : 0),
        _ => null,
    };

    private static Function Rounding(MidpointRounding mode) =>
        new(Kinds.Float, [Kinds.Number], call => Math.Round(Values.Real(call.All[0]), mode));

    /// <summary>A function of all the numbers in its arguments, which may be nested arrays.</summary>
    private static Function Aggregate(Kinds result, Func<List<object?>, Scope, object?> run) =>
        new(result, [Kinds.Number | Kinds.Array], call =>
        {
            var numbers = call.Collect(ArrayFunctions.Leaves(call.All, call.Scope, depth: 0));
            return numbers.TrueForAll(item => item is long or double)
                ? run(numbers, call.Scope)
                : throw call.Refuse("an item is not a number");
        })
        {
            Repeats = true,
        };

    private static object? Extreme(List<object?> numbers, int sign) => numbers.Aggregate(
        numbers.FirstOrDefault(), (best, number) => Values.Compare(number, best) * sign > 0 ? number : best);

    private static double Median(List<object?> numbers, Scope scope)
    {
        var sorted = Values.Sort(numbers, number => number, Values.CompareKeys, scope);
        return sorted.Count == 0
            ? 0
            : (Values.Real(sorted[(sorted.Count - 1) / 2]) + Values.Real(sorted[sorted.Count / 2])) / 2;
    }

    private static Function Bitwise(Func<long, long, long> combine) =>
        new(Kinds.Int, [Kinds.Int, Kinds.Int], call => combine(call.Integer(0), call.Integer(1)));

    private static Function Shift(Func<long, int, long> shift) => new(Kinds.Int, [Kinds.Int, Kinds.Int], call =>
        call.Integer(1) >= 0
            ? shift(call.Integer(0), (int)Math.Min(call.Integer(1), Bits))
            : throw call.Refuse("the count is negative"));
}
