using Mynah.Jsonnet.Evaluation;

namespace Mynah.Jsonnet.Library;

internal static class MathFunctions
{
    public static Builtin[] All =>
    [
        OfOne("abs", "n", Math.Abs),
        OfOne("sign", "n", n => Math.Sign(n)),
        OfOne("floor", "x", Math.Floor),
        OfOne("ceil", "x", Math.Ceiling),
        OfOne("round", "x", Round),
        OfOne("sqrt", "x", Math.Sqrt),
        OfOne("exp", "x", Math.Exp),
        OfOne("log", "x", Math.Log),
        OfOne("log2", "x", Math.Log2),
        OfOne("log10", "x", Math.Log10),
        OfOne("sin", "x", Math.Sin),
        OfOne("cos", "x", Math.Cos),
        OfOne("tan", "x", Math.Tan),
        OfOne("asin", "x", Math.Asin),
        OfOne("acos", "x", Math.Acos),
        OfOne("atan", "x", Math.Atan),
        OfOne("deg2rad", "x", x => x * Math.PI / 180),
        OfOne("rad2deg", "x", x => x * 180 / Math.PI),
        OfOne("exponent", "x", x => Exponent(x)),
        OfOne("mantissa", "x", x => Math.ScaleB(x, -Exponent(x))),
        OfTwo("max", "a b", Math.Max),
        OfTwo("min", "a b", Math.Min),
        OfTwo("pow", "x n", Math.Pow),
        OfTwo("atan2", "y x", Math.Atan2),
        OfTwo("hypot", "a b", double.Hypot),
        new("mod", "a b", call => Operators.Modulo(call.Meter, call[0], call[1])),
        new("modulo", "a b", call => new NumberValue(Operators.Remainder(call.Meter, call.Number(0), call.Number(1)))),
        new("clamp", "x minVal maxVal", Clamp),
        new("isEven", "x", call => BooleanValue.Of(double.IsEvenInteger(Round(call.Number(0))))),
        new("isOdd", "x", call => BooleanValue.Of(double.IsOddInteger(Round(call.Number(0))))),
        new("isInteger", "x", call => BooleanValue.Of(double.IsInteger(call.Number(0)))),
        new("isDecimal", "x", call => BooleanValue.Of(!double.IsInteger(call.Number(0)))),
        new("sum", "arr", call => new NumberValue(Sum(call))),
        new("avg", "arr", Average),
    ];

    private static Builtin OfOne(string name, string parameter, Func<double, double> function) =>
        new(name, parameter, call => new NumberValue(function(call.Number(0))));

    private static Builtin OfTwo(string name, string parameters, Func<double, double, double> function) =>
        new(name, parameters, call => new NumberValue(function(call.Number(0), call.Number(1))));

    private static double Round(double x) => Math.Round(x, MidpointRounding.AwayFromZero);

    // Follows C's frexp: the mantissa is at least 0.5 and less than 1.
    private static int Exponent(double x) => x == 0 ? 0 : Math.ILogB(x) + 1;

    private static Value Clamp(Arguments call)
    {
        if (Comparison.Compare(call.Meter, call[0], call[1]) < 0)
        {
            return call[1];
        }

        return Comparison.Compare(call.Meter, call[0], call[2]) > 0 ? call[2] : call[0];
    }

    private static double Sum(Arguments call) =>
        call.Items(0).Sum(item => item.Force(call.Meter).AsNumber("each item of a sum"));

    private static NumberValue Average(Arguments call) =>
        call.Array(0).Items.Length is var count and > 0
            ? new NumberValue(Sum(call) / count)
            : throw call.Invalid(0, "cannot be empty");
}
