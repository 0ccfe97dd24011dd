using Mynah.Pipelines.Diagnostics;

namespace Mynah.Pipelines.Quantities;

/// <summary>Finds a time zone by its IANA name.</summary>
public static class TimeZones
{
    private const int MaxNameLength = 64;

    public static Parsed<TimeZoneInfo> Find(string name)
    {
        if (name == "UTC")
        {
            return TimeZoneInfo.Utc;
        }

        // The name becomes a path in the machine's zone database.
        var isName = name is [>= 'A' and <= 'Z', ..] and { Length: <= MaxNameLength }
            && name.All(character => char.IsAsciiLetterOrDigit(character) || character is '/' or '_' or '-' or '+');
        if (isName && TimeZoneInfo.TryFindSystemTimeZoneById(name, out var zone))
        {
            return zone;
        }

        var quoted = DiagnosticText.Quote(name);
        return new Problem(TimeZoneInfo.TryFindSystemTimeZoneById("Europe/Berlin", out _)
            ? $"there is no time zone {quoted}; name one like Europe/Berlin or UTC"
            : $"the time zone {quoted} is unknown, since this machine lacks the package tzdata");
    }
}
