namespace Mynah.Pipelines.Expressions.Times;

/// <summary>Arithmetic on times and durations.</summary>
internal static class TimeOperators
{
    private const Kinds Time = Kinds.Time;
    private const Kinds Length = Kinds.Duration;

    /// <summary>Returns the result types of an operator with a time or duration operand; 0 if there are none.</summary>
    public static Kinds Result(string symbol, Kinds left, Kinds right)
    {
        Kinds If(Kinds first, Kinds second, Kinds result) => left.MayBe(first) && right.MayBe(second) ? result : 0;

        return symbol switch
        {
            "<" or "<=" or ">" or ">=" => If(Time, Time, Kinds.Bool) | If(Length, Length, Kinds.Bool),
            "+" => If(Time, Length, Time) | If(Length, Time, Time) | If(Length, Length, Length),
            "-" => If(Time, Length, Time) | If(Time, Time, Length) | If(Length, Length, Length),
            "*" => If(Length, Length | Kinds.Int, Length) | If(Kinds.Int, Length, Length)
                | If(Length, Kinds.Float, Kinds.Float) | If(Kinds.Float, Length, Kinds.Float),
            _ => 0,
        };
    }

    /// <summary>Returns null if the operator does not accept these values.</summary>
    public static object? Apply(string symbol, object? left, object? right) => (symbol, left, right) switch
    {
        ("+", Timestamp time, Interval length) => time.Add(length.Nanoseconds),
        ("+", Interval length, Timestamp time) => time.Add(length.Nanoseconds),
        ("+", Interval first, Interval second) => new Interval(first.Nanoseconds + second.Nanoseconds),
        ("-", Timestamp time, Interval length) => time.Add(-(Int128)length.Nanoseconds),
        ("-", Timestamp later, Timestamp earlier) => later.Since(earlier),
        ("-", Interval first, Interval second) => new Interval(first.Nanoseconds - second.Nanoseconds),
        ("*", Interval first, Interval second) => new Interval(first.Nanoseconds * second.Nanoseconds),
        ("*", Interval length, long factor) => new Interval(length.Nanoseconds * factor),
        ("*", Interval length, double factor) => length.Nanoseconds * factor,
        ("*", long or double, Interval) => Apply(symbol, right, left),
        _ => null,
    };

    /// <summary>Returns null unless both values are times or both are durations.</summary>
    public static int? Compare(object? left, object? right) => (left, right) switch
    {
        (Timestamp first, Timestamp second) => first.UnixNanoseconds.CompareTo(second.UnixNanoseconds),
        (Interval first, Interval second) => first.Nanoseconds.CompareTo(second.Nanoseconds),
        _ => null,
    };
}
