using System.Globalization;
using Mynah.Pipelines.Diagnostics;

namespace Mynah.Pipelines.Quantities;

/// <summary>Parses durations in Go's syntax: <c>90s</c>, <c>1h30m</c>, <c>1.5h</c>.</summary>
public static class Duration
{
    private const int MaxLength = 100;

    /// <summary>The result may be zero or negative, as in Go.</summary>
    public static Parsed<TimeSpan> Parse(string text) =>
        ParseNanoseconds(text).IsGood(out var nanoseconds, out var problem) ? FromNanoseconds(nanoseconds) : problem;

    internal static Parsed<long> ParseNanoseconds(string text)
    {
        if (text.Length > MaxLength)
        {
            return new Problem($"the duration is longer than the limit of {MaxLength} characters");
        }

        var at = text is ['+' or '-', ..] ? 1 : 0;
        if (text.AsSpan(at) is "0")
        {
            return 0L;
        }

        var nanoseconds = 0m;
        do
        {
            var start = at;
            var number = TakeWhile(text, ref at, isNumber: true);
            var unit = NanosecondsIn(TakeWhile(text, ref at, isNumber: false));
            if (unit == 0 || !decimal.TryParse(number, NumberStyles.AllowDecimalPoint, null, out var amount))
            {
                return new Problem(
                    $"\"{text}\" is not a duration; write it like 90s or 1h30m, in ns, us, ms, s, m or h", start);
            }

            if (amount > (long.MaxValue - nanoseconds) / unit)
            {
                return new Problem($"\"{text}\" is over the limit of 292 years", start);
            }

            nanoseconds += decimal.Truncate(amount * unit);
        }
        while (at < text.Length);

        return (long)(text[0] == '-' ? -nanoseconds : nanoseconds);
    }

    /// <summary>Rounds away from zero, since zero often means "no limit".</summary>
    internal static TimeSpan FromNanoseconds(long nanoseconds)
    {
        var (ticks, rest) = Math.DivRem(nanoseconds, TimeSpan.NanosecondsPerTick);
        return TimeSpan.FromTicks(ticks + Math.Sign(rest));
    }

    private static string TakeWhile(string text, ref int at, bool isNumber)
    {
        var start = at;
        while (at < text.Length && text[at] is '.' or (>= '0' and <= '9') == isNumber)
        {
            at++;
        }

        return text[start..at];
    }

    private static long NanosecondsIn(string unit) => unit switch
    {
        "ns" => 1,
        "us" or "\u00B5s" or "\u03BCs" => 1_000,
        "ms" => 1_000_000,
        "s" => 1_000_000_000,
        "m" => 60_000_000_000,
        "h" => 3_600_000_000_000,
        _ => 0,
    };
}
