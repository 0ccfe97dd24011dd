namespace Mynah.Pipelines.Expressions.Times;

/// <summary>The methods of Go's time types. Each is a function whose first argument is the receiver.</summary>
internal static class Methods
{
    private const Kinds Time = Kinds.Time;
    private const Kinds Length = Kinds.Duration;

    public static Function? Find(string name) => OfTime(name) ?? OfDuration(name) ?? name switch
    {
        "String" => new(Kinds.String, [Time | Length | Kinds.Zone | Kinds.Month | Kinds.Weekday], call =>
            call.All[0]!.ToString()),
        "Truncate" => new(Time | Length, [Time | Length, Length], call => Round(call, toNearest: false)),
        "Round" => new(Time | Length, [Time | Length, Length], call => Round(call, toNearest: true)),
        _ => null,
    };

    private static Function? OfTime(string name) => name switch
    {
        "Year" => Number(time => time.Year),
        "Month" => Part(Kinds.Month, time => (Month)time.Clock.Month),
        "Day" => Number(time => time.Clock.Day),
        "Weekday" => Part(Kinds.Weekday, time => time.Clock.DayOfWeek),
        "YearDay" => Number(time => time.Clock.DayOfYear),
        "Hour" => Number(time => time.Clock.Hour),
        "Minute" => Number(time => time.Clock.Minute),
        "Second" => Number(time => time.Clock.Second),
        "Nanosecond" => Number(time => time.Nanosecond),
        "Unix" => Unix(Interval.Second),
        "UnixMilli" => Unix(Interval.Millisecond),
        "UnixMicro" => Unix(Interval.Microsecond),
        "UnixNano" => Unix(1),
        "IsZero" => Part(Kinds.Bool, time => time.Equals(Timestamp.Zero)),
        "IsDST" => Part(Kinds.Bool, time => time.Zone.IsDaylightSavingAt(time.UnixSeconds)),
        "Location" => Part(Kinds.Zone, time => time.Zone),
        "UTC" or "Local" => Part(Time, time => time.In(Zone.Utc)),

        // These two have a second result in Go, which expr drops.
        "Zone" => Part(Kinds.String, time => time.Zone.AbbreviationAt(time.UnixSeconds)),
        "ISOWeek" => Number(time => time.Year + System.Globalization.ISOWeek.GetYear(time.Clock) - time.Clock.Year),

        "In" => new(Time, [Time, Kinds.Zone], call => Receiver(call).In(call.Get<Zone>(1))),
        "Add" => new(Time, [Time, Length], call => Receiver(call).Add(call.Get<Interval>(1).Nanoseconds)),
        "AddDate" => new(Time, [Time, Kinds.Int, Kinds.Int, Kinds.Int], call =>
            Receiver(call).AddDate(call.Integer(1), call.Integer(2), call.Integer(3))),
        "Sub" => new(Length, [Time, Time], call => Receiver(call).Since(call.Get<Timestamp>(1))),
        "Before" => new(Kinds.Bool, [Time, Time], call => Compare(call) < 0),
        "After" => new(Kinds.Bool, [Time, Time], call => Compare(call) > 0),
        "Equal" => new(Kinds.Bool, [Time, Time], call => Compare(call) == 0),
        "Compare" => new(Kinds.Int, [Time, Time], call => Compare(call)),
        "Format" => new(Kinds.String, [Time, Kinds.String], Format),
        _ => null,
    };

    private static Function? OfDuration(string name) => name switch
    {
        "Hours" => Fractional(Interval.Hour),
        "Minutes" => Fractional(Interval.Minute),
        "Seconds" => Fractional(Interval.Second),
        "Milliseconds" => Whole(Interval.Millisecond),
        "Microseconds" => Whole(Interval.Microsecond),
        "Nanoseconds" => Whole(1),
        "Abs" => new(Length, [Length], call => Interval.Clamped(Int128.Abs(call.Get<Interval>(0).Nanoseconds))),
        _ => null,
    };

    private static Timestamp Receiver(Arguments call) => call.Get<Timestamp>(0);

    private static Function Part(Kinds result, Func<Timestamp, object> read) =>
        new(result, [Time], call => read(Receiver(call)));

    private static Function Number(Func<Timestamp, long> read) => Part(Kinds.Int, time => read(time));

    private static Function Unix(long unit) => Number(time => (long)Timestamp.FloorDivide(time.UnixNanoseconds, unit));

    private static Function Fractional(long unit) =>
        new(Kinds.Float, [Length], call => (double)call.Get<Interval>(0).Nanoseconds / unit);

    private static Function Whole(long unit) =>
        new(Kinds.Int, [Length], call => call.Get<Interval>(0).Nanoseconds / unit);

    private static long Compare(Arguments call) =>
        Receiver(call).UnixNanoseconds.CompareTo(call.Get<Timestamp>(1).UnixNanoseconds);

    private static string Format(Arguments call)
    {
        call.Scope.Spend(call.Text(1).Length);
        return TimeFormatter.Format(Receiver(call), call.Text(1));
    }

    /// <summary>
    /// Rounds to a multiple of the argument. A duration rounds by magnitude, and a time from the year 1.
    /// </summary>
    private static object Round(Arguments call, bool toNearest)
    {
        var unit = Math.Max(call.Get<Interval>(1).Nanoseconds, 1);
        Int128 Rounded(Int128 value) => Timestamp.FloorDivide(value + (toNearest ? unit / 2 : 0), unit) * unit;

        if (call.All[0] is Interval { Nanoseconds: var length })
        {
            return Interval.Clamped(Math.Sign(length) * Rounded(Int128.Abs(length)));
        }

        var sinceZero = Receiver(call).UnixNanoseconds - Timestamp.Zero.UnixNanoseconds;
        return Receiver(call).Add(Rounded(sinceZero) - sinceZero);
    }
}
