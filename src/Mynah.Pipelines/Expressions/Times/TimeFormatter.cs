using System.Globalization;

namespace Mynah.Pipelines.Expressions.Times;

/// <summary>Writes a time in a <see cref="TimeLayout"/>.</summary>
internal static class TimeFormatter
{
    private const int FractionDigits = 9;

    public static string Format(Timestamp time, string layout) =>
        string.Concat(TimeLayout.Split(layout).Select(element => Format(element, time, time.Clock)));

    private static string Format(string element, Timestamp time, DateTime clock) => element switch
    {
        "2006" => Digits(time.Year, 4),
        "06" => Digits(Math.Max(time.Year, 0) % 100, 2),
        "January" => $"{(Month)clock.Month}",
        "Jan" => $"{(Month)clock.Month}"[..3],
        "1" or "01" => Digits(clock.Month, element.Length),
        "Monday" => $"{clock.DayOfWeek}",
        "Mon" => $"{clock.DayOfWeek}"[..3],
        "2" or "02" => Digits(clock.Day, element.Length),
        "_2" => Digits(clock.Day, 1).PadLeft(2),
        "002" => Digits(clock.DayOfYear, 3),
        "__2" => Digits(clock.DayOfYear, 1).PadLeft(3),
        "15" => Digits(clock.Hour, 2),
        "3" or "03" => Digits(((clock.Hour + 11) % 12) + 1, element.Length),
        "4" or "04" => Digits(clock.Minute, element.Length),
        "5" or "05" => Digits(clock.Second, element.Length),
        "PM" => clock.Hour < 12 ? "AM" : "PM",
        "pm" => clock.Hour < 12 ? "am" : "pm",
        "MST" => time.Zone.AbbreviationAt(time.UnixSeconds) is [_, ..] name ? name : Offset("-0700", time.Offset),
        ['Z', '0', ..] when time.Offset == 0 => "Z",
        ['Z' or '-', '0', ..] => Offset(element, time.Offset),
        ['.' or ',', _, ..] => Fraction(element, time.Nanosecond),
        _ => element,
    };

    private static string Digits(long number, int width) => number.ToString($"D{width}", CultureInfo.InvariantCulture);

    private static string Offset(string element, int seconds)
    {
        var length = Math.Abs(seconds);
        string[] parts = [Digits(length / 3600, 2), Digits(length / 60 % 60, 2), Digits(length % 60, 2)];
        var text = (seconds < 0 ? "-" : "+") + string.Join(element.Contains(':') ? ":" : "", parts);
        return text[..element.Length];
    }

    /// <summary>Zeros in the element keep trailing zeros, and nines drop them.</summary>
    private static string Fraction(string element, long nanosecond)
    {
        var digits = Digits(nanosecond, FractionDigits)[..Math.Min(element.Length - 1, FractionDigits)];
        digits = element[1] == '9' ? digits.TrimEnd('0') : digits;
        return digits == "" ? "" : element[0] + digits;
    }
}
