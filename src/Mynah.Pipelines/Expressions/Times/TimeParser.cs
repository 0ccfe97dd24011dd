using System.Globalization;

namespace Mynah.Pipelines.Expressions.Times;

/// <summary>Parses a time in a <see cref="TimeLayout"/>. Parts that the layout omits default to 0000-01-01.</summary>
internal sealed class TimeParser(string text)
{
    private const int FractionDigits = 9;

    private int _at;
    private bool _failed;
    private int _year;
    private int? _month;
    private int? _day;
    private int? _dayOfYear;
    private int _hour;
    private int _minute;
    private int _second;
    private long _nanosecond;
    private bool? _isAfternoon;
    private int? _offset;
    private string _abbreviation = "";

    private ReadOnlySpan<char> Rest => text.AsSpan(_at);

    /// <summary>Returns null if the text does not match the layout, or names a day that does not exist.</summary>
    /// <param name="text">The time.</param>
    /// <param name="layout">The layout of the text.</param>
    /// <param name="zone">The default zone, if the text has none.</param>
    public static Timestamp? Parse(string text, string layout, Zone zone)
    {
        var parser = new TimeParser(text);
        var elements = TimeLayout.Split(layout).ToList();
        for (var i = 0; i < elements.Count && !parser._failed; i++)
        {
            // Any run of spaces matches any other run.
            if (elements[i] != " " || i == 0 || elements[i - 1] != " ")
            {
                parser.Read(elements[i], elements.ElementAtOrDefault(i + 1));
            }
        }

        return parser._failed || !parser.Rest.IsEmpty ? null : parser.Finish(zone);
    }

    private void Read(string element, string? next)
    {
        switch (element)
        {
            case "2006":
                _year = Number(4, 4, 0, 9999);
                break;
            case "06":
                _year = Number(2, 2, 0, 99);
                _year += _year >= 69 ? 1900 : 2000;
                break;
            case "January" or "Jan":
                _month = 1 + Word(Enum.GetNames<Month>(), isShort: element == "Jan");
                break;
            case "1" or "01":
                _month = Number(element.Length, 2, 1, 12);
                break;
            case "Monday" or "Mon":
                Word(Enum.GetNames<DayOfWeek>(), isShort: element == "Mon");
                break;
            case "2" or "02" or "_2":
                Take(element == "_2" ? " " : "");
                _day = Number(element == "02" ? 2 : 1, 2, 1, 31);
                break;
            case "002" or "__2":
                _ = element == "__2" && (Take("  ") || Take(" "));
                _dayOfYear = Number(element == "002" ? 3 : 1, 3, 1, 366);
                break;
            case "15" or "3" or "03":
                _hour = Number(element == "03" ? 2 : 1, 2, 0, element == "15" ? 23 : 12);
                break;
            case "4" or "04":
                _minute = Number(element.Length, 2, 0, 59);
                break;
            case "5" or "05":
                _second = Number(element.Length, 2, 0, 59);
                if (next is not ['.' or ',', _, ..])
                {
                    ReadFraction();
                }

                break;
            case "PM" or "pm":
                _isAfternoon = Take(element);
                _failed = _isAfternoon == false && !Take(element == "PM" ? "AM" : "am");
                break;
            case "MST":
                ReadAbbreviation();
                break;
            case ['Z' or '-', '0', ..]:
                ReadOffset(element);
                break;
            case ['.' or ',', var digit, ..]:
                _failed = ReadFraction() != element.Length - 1 && digit == '0';
                break;
            case " ":
                _failed = Rest is [not ' ', ..];
                _at = text.Length - Rest.TrimStart(' ').Length;
                break;
            default:
                _failed = !Take(element);
                break;
        }
    }

    private int ReadFraction()
    {
        if (Rest is not ['.' or ',', >= '0' and <= '9', ..])
        {
            return 0;
        }

        _at++;
        var digits = TakeWhile(char.IsAsciiDigit, int.MaxValue);
        _nanosecond = long.Parse(digits.PadRight(FractionDigits, '0').AsSpan(0, FractionDigits), provider: null);
        return digits.Length;
    }

    private void ReadOffset(string element)
    {
        if (element[0] == 'Z' && Take("Z"))
        {
            (_offset, _abbreviation) = (0, Zone.Utc.Name);
            return;
        }

        var sign = Take("-") ? -1 : 1;
        _failed |= sign > 0 && !Take("+");
        var (parts, seconds) = (element.Count(char.IsAsciiDigit) / 2, Number(2, 2, 0, 24) * 3600);
        for (var part = 1; part < parts; part++)
        {
            _failed |= element.Contains(':') && !Take(":");
            seconds += Number(2, 2, 0, 60) * (part == 1 ? 60 : 1);
        }

        _offset = sign * seconds;
    }

    private void ReadAbbreviation()
    {
        _abbreviation = TakeWhile(letter => char.IsAsciiLetterUpper(letter) || letter is '+' or '-', 5);
        _abbreviation += _abbreviation is [.., '+' or '-'] ? TakeWhile(char.IsAsciiDigit, 4) : "";
        _failed = _abbreviation.Length < 3;
    }

    private Timestamp? Finish(Zone zone)
    {
        var hour = _isAfternoon is { } isAfternoon ? (_hour % 12) + (isAfternoon ? 12 : 0) : _hour;
        var ofDay = (hour * Interval.Hour) + (_minute * Interval.Minute) + (_second * Interval.Second) + _nanosecond;
        var (month, day) = _dayOfYear is { } ofYear ? (1, ofYear) : (_month ?? 1, _day ?? 1);
        var clock = Timestamp.At(_year, month, day, ofDay, Zone.Utc);
        var date = clock.Clock;
        if ((clock.Year, date.Month, date.Day) != (_year, _month ?? date.Month, _day ?? date.Day))
        {
            return null;
        }

        if (_abbreviation == Zone.Utc.Name)
        {
            return clock;
        }

        if (_offset is { } offset)
        {
            var time = clock.Add(-offset * Interval.Second);
            return time.In(zone.OffsetAt(time.UnixSeconds) == offset ? zone : new Zone(_abbreviation, null, offset));
        }

        // An abbreviation is resolved only in the given zone. Go reads any other abbreviation as UTC.
        var isOfZone = _abbreviation == zone.Rules?.StandardName || _abbreviation == zone.Rules?.DaylightName;
        return _abbreviation == "" || isOfZone
            ? Timestamp.At(_year, month, day, ofDay, zone)
            : clock.In(new Zone(_abbreviation));
    }

    private int Number(int minDigits, int maxDigits, int min, int max)
    {
        var digits = TakeWhile(char.IsAsciiDigit, maxDigits);
        var number = digits.Length >= minDigits ? int.Parse(digits, CultureInfo.InvariantCulture) : -1;
        _failed |= number < min || number > max;
        return number;
    }

    private int Word(string[] names, bool isShort)
    {
        var index = Array.FindIndex(
            names, name => Take(isShort ? name[..3] : name, StringComparison.OrdinalIgnoreCase));
        _failed = index < 0;
        return index;
    }

    private bool Take(string expected, StringComparison comparison = StringComparison.Ordinal)
    {
        var found = Rest.StartsWith(expected, comparison);
        _at += found ? expected.Length : 0;
        return found;
    }

    private string TakeWhile(Func<char, bool> test, int max)
    {
        var start = _at;
        while (_at < text.Length && _at - start < max && test(text[_at]))
        {
            _at++;
        }

        return text[start.._at];
    }
}
