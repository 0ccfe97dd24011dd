using Mynah.Jsonnet.Formatting;
using Mynah.Jsonnet.Manifests;
using Mynah.Jsonnet.Syntax;

namespace Mynah.Jsonnet.Evaluation;

/// <summary>What the operators do to computed values.</summary>
internal static class Operators
{
    private const double LargestSafeInteger = (1L << 53) - 1;

    public static Value Apply(Meter meter, TokenKind symbol, Value left, Value right) => symbol switch
    {
        TokenKind.Plus => Add(meter, left, right),
        TokenKind.Percent => Modulo(meter, left, right),
        TokenKind.Equal => BooleanValue.Of(Comparison.AreEqual(meter, left, right)),
        TokenKind.NotEqual => BooleanValue.Of(!Comparison.AreEqual(meter, left, right)),
        TokenKind.Less => BooleanValue.Of(Comparison.Compare(meter, left, right) < 0),
        TokenKind.LessOrEqual => BooleanValue.Of(Comparison.Compare(meter, left, right) <= 0),
        TokenKind.Greater => BooleanValue.Of(Comparison.Compare(meter, left, right) > 0),
        TokenKind.GreaterOrEqual => BooleanValue.Of(Comparison.Compare(meter, left, right) >= 0),
        TokenKind.In when left is StringValue name && right is ObjectValue target =>
            BooleanValue.Of(target.Has(meter, name.Text(meter), includeHidden: true)),
        not TokenKind.In when left is NumberValue a && right is NumberValue b =>
            new NumberValue(Calculate(symbol, a.Number, b.Number)),
        _ => throw Mismatch(symbol, left, right),
    };

    public static Value Apply(TokenKind symbol, Value operand) => (symbol, operand) switch
    {
        (TokenKind.Not, BooleanValue value) => BooleanValue.Of(!value.IsTrue),
        (TokenKind.Plus, NumberValue) => operand,
        (TokenKind.Minus, NumberValue value) => new NumberValue(-value.Number),
        (TokenKind.Tilde, NumberValue value) => new NumberValue(~Bits(value.Number)),
        _ => throw new JsonnetException($"operator {TokenText.Of(symbol)} does not work on {operand.Kind}"),
    };

    public static Value Add(Meter meter, Value left, Value right) => (left, right) switch
    {
        (NumberValue a, NumberValue b) => new NumberValue(a.Number + b.Number),
        (StringValue, _) or (_, StringValue) =>
            JsonWriter.Stringify(meter, left).Concat(meter, JsonWriter.Stringify(meter, right)),
        (ArrayValue a, ArrayValue b) => ArrayValue.Concat(meter, a.Items, b.Items),
        (ObjectValue a, ObjectValue b) => a.Extend(meter, b),
        _ => throw Mismatch(TokenKind.Plus, left, right),
    };

    public static Value Modulo(Meter meter, Value left, Value right) => (left, right) switch
    {
        (NumberValue a, NumberValue b) => new NumberValue(Remainder(meter, a.Number, b.Number)),
        (StringValue template, _) => Formatter.Format(meter, template.Text(meter), right),
        _ => throw Mismatch(TokenKind.Percent, left, right),
    };

    public static double Remainder(Meter meter, double dividend, double divisor)
    {
        // The remainder is found bit by bit, so it is slow when the two differ greatly in size.
        meter.Spend(Math.Max(0, (long)Math.ILogB(dividend) - Math.ILogB(Divisor(divisor))) / 8);
        return dividend % divisor;
    }

    private static double Calculate(TokenKind symbol, double left, double right) => symbol switch
    {
        TokenKind.Minus => left - right,
        TokenKind.Star => left * right,
        TokenKind.Slash => left / Divisor(right),
        TokenKind.Ampersand => Bits(left) & Bits(right),
        TokenKind.Bar => Bits(left) | Bits(right),
        TokenKind.Caret => Bits(left) ^ Bits(right),
        TokenKind.ShiftRight => Bits(left) >> ShiftCount(right),
        _ => ShiftLeft(Bits(left), ShiftCount(right)),
    };

    private static double Divisor(double number) =>
        number != 0 ? number : throw new JsonnetException("division by zero");

    private static long Bits(double number) =>
        Math.Abs(number) <= LargestSafeInteger
            ? (long)number
            : throw new JsonnetException($"{number} is too large for a bitwise operator, which takes 53 bits");

    private static int ShiftCount(double number) =>
        Bits(number) >= 0 ? (int)(Bits(number) % 64) : throw new JsonnetException("cannot shift by a negative count");

    private static long ShiftLeft(long bits, int count) =>
        (bits << count) >> count == bits
            ? bits << count
            : throw new JsonnetException("the result of << does not fit in 64 bits");

    private static JsonnetException Mismatch(TokenKind symbol, Value left, Value right) =>
        new($"operator {TokenText.Of(symbol)} does not work on {left.Kind} and {right.Kind}");
}
