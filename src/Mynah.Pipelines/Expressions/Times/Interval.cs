using System.Globalization;

namespace Mynah.Pipelines.Expressions.Times;

/// <summary>Go's duration, which is finer than a <see cref="TimeSpan"/>.</summary>
internal sealed record Interval(long Nanoseconds)
{
    public const long Microsecond = 1000;
    public const long Millisecond = 1000 * Microsecond;
    public const long Second = 1000 * Millisecond;
    public const long Minute = 60 * Second;
    public const long Hour = 60 * Minute;

    /// <summary>Clamps to the range of a duration.</summary>
    public static Interval Clamped(Int128 nanoseconds) => new(long.CreateSaturating(nanoseconds));

    /// <summary>Such as <c>1h30m0s</c> or <c>1.5ms</c>.</summary>
    public override string ToString()
    {
        var length = Math.Abs((decimal)Nanoseconds);
        var text = length switch
        {
            0 => "0s",
            < Microsecond => $"{Number(length)}ns",
            < Millisecond => $"{Number(length / Microsecond)}\u00B5s",
            < Second => $"{Number(length / Millisecond)}ms",
            _ => (length >= Hour ? $"{Number(decimal.Floor(length / Hour))}h" : "")
                + (length >= Minute ? $"{Number(decimal.Floor(length % Hour / Minute))}m" : "")
                + $"{Number(length % Minute / Second)}s",
        };
        return Nanoseconds < 0 ? "-" + text : text;

        static string Number(decimal value) => value.ToString("0.#########", CultureInfo.InvariantCulture);
    }
}
