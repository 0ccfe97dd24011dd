using Mynah.Pipelines.Patterns;

namespace Mynah.Pipelines.Expressions.Times;

/// <summary>Go's time: a moment, and the zone in which its date and clock are read.</summary>
internal sealed class Timestamp
{
    private const long SecondsPerDay = 86_400;

    // Go has the year 0, and DateTime does not. The calendar repeats every 400 years, so dates are shifted by whole
    // cycles.
    private const int YearsPerCycle = 400;
    private const long SecondsPerCycle = 146_097 * SecondsPerDay;
    private const long MaxCycles = 2500;

    public Timestamp(Int128 unixNanoseconds, Zone zone)
    {
        var seconds = FloorDivide(unixNanoseconds, Interval.Second);
        if (Int128.Abs(seconds) > MaxCycles * SecondsPerCycle)
        {
            throw new ProblemException("a date is further away than the limit of a million years");
        }

        (UnixNanoseconds, UnixSeconds, Zone) = (unixNanoseconds, (long)seconds, zone);
        Offset = zone.OffsetAt(UnixSeconds);
        var cycles = (long)FloorDivide(UnixSeconds + Offset, SecondsPerCycle);
        Clock = DateTime.UnixEpoch + TimeSpan.FromSeconds(UnixSeconds + Offset - (cycles * SecondsPerCycle));
        Year = Clock.Year + (cycles * YearsPerCycle);
    }

    /// <summary>The start of the year 1, from which Go rounds times.</summary>
    public static Timestamp Zero { get; } = Of(DateTimeOffset.MinValue);

    public Int128 UnixNanoseconds { get; }

    public long UnixSeconds { get; }

    public Zone Zone { get; }

    /// <summary>Seconds east of UTC.</summary>
    public int Offset { get; }

    public long Year { get; }

    /// <summary>The local date and time of day. The year may be shifted, so use <see cref="Year"/>.</summary>
    public DateTime Clock { get; }

    public long Nanosecond => (long)(UnixNanoseconds - ((Int128)UnixSeconds * Interval.Second));

    public static Timestamp Of(DateTimeOffset time) =>
        new((Int128)(time - DateTimeOffset.UnixEpoch).Ticks * TimeSpan.NanosecondsPerTick, Zone.Utc);

    /// <summary>Returns the moment of a local date and time. A month or a day out of range carries over.</summary>
    public static Timestamp At(Int128 year, Int128 month, Int128 day, long nanosecondOfDay, Zone zone)
    {
        const int MonthsPerCycle = 12 * YearsPerCycle;
        var months = ((year - DateTime.UnixEpoch.Year) * 12) + month - 1;
        var cycles = FloorDivide(months, MonthsPerCycle);
        var days = (DateTime.UnixEpoch.AddMonths((int)(months - (cycles * MonthsPerCycle))) - DateTime.UnixEpoch).Days;
        var seconds = (cycles * SecondsPerCycle) + ((days + day - 1) * SecondsPerDay);
        var clock = new Timestamp((seconds * Interval.Second) + nanosecondOfDay, Zone.Utc);

        // The first offset is a guess, which is wrong only within hours of a daylight-saving change.
        var offset = zone.OffsetAt(clock.UnixSeconds - zone.OffsetAt(clock.UnixSeconds));
        return new Timestamp(clock.UnixNanoseconds - (offset * Interval.Second), zone);
    }

    public static Int128 FloorDivide(Int128 number, long divisor) =>
        (number / divisor) - (number % divisor < 0 ? 1 : 0);

    public Timestamp Add(Int128 nanoseconds) => new(UnixNanoseconds + nanoseconds, Zone);

    public Timestamp AddDate(Int128 years, Int128 months, Int128 days) => At(
        Year + years,
        Clock.Month + months,
        Clock.Day + days,
        (Clock.TimeOfDay.Ticks * TimeSpan.NanosecondsPerTick) + Nanosecond,
        Zone);

    public Timestamp In(Zone zone) => new(UnixNanoseconds, zone);

    public Interval Since(Timestamp earlier) => Interval.Clamped(UnixNanoseconds - earlier.UnixNanoseconds);

    public override bool Equals(object? obj) => obj is Timestamp other && other.UnixNanoseconds == UnixNanoseconds;

    public override int GetHashCode() => HashCode.Combine(UnixSeconds >> 32, (int)UnixSeconds, Nanosecond);

    public override string ToString() => TimeFormatter.Format(this, "2006-01-02 15:04:05.999999999 -0700 MST");
}

/// <summary>A month, which in Go is neither a number nor a string.</summary>
internal enum Month
{
    January = 1,
    February,
    March,
    April,
    May,
    June,
    July,
    August,
    September,
    October,
    November,
    December,
}
