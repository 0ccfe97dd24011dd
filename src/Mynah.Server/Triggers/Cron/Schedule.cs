using Cronos;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Quantities;

namespace Mynah.Server.Triggers.Cron;

/// <summary>When a cron job runs: at calendar times in a time zone, or at a fixed interval.</summary>
internal sealed class Schedule
{
    private const string Every = "@every";

    private static readonly TimeSpan MaxInterval = TimeSpan.FromDays(3650);

    private static readonly string[] Words =
        ["@hourly", "@daily", "@midnight", "@weekly", "@monthly", "@yearly", "@annually"];

    private readonly CronExpression[] _calendars;
    private readonly TimeZoneInfo _zone;
    private readonly TimeSpan _interval;

    private Schedule(CronExpression[] calendars, TimeZoneInfo zone, TimeSpan interval = default) =>
        (_calendars, _zone, _interval) = (calendars, zone, interval);

    public static Parsed<Schedule> Parse(string text, string timeZone)
    {
        var fields = text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        if (fields is [var first, ..] && first.Split('=', 2) is ["TZ" or "CRON_TZ", var ownZone])
        {
            (fields, timeZone) = (fields[1..], ownZone);
        }

        if (!TimeZones.Find(timeZone).IsGood(out var zone, out var problem))
        {
            return problem;
        }

        return fields switch
        {
            [Every, var interval] => ParseInterval(interval),
            [var word] when Words.Contains(word) => new Schedule([CronExpression.Parse(word)], zone),
            [['@', ..], ..] => new Problem(
                $"the schedule \"{text}\" is not one of {string.Join(", ", Words)}, nor like \"{Every} 1h30m\""),
            { Length: 5 } => ParseCalendar(text, ["0", .. fields], zone),
            { Length: 6 } => ParseCalendar(text, fields, zone),
            _ => new Problem(
                $"the schedule \"{text}\" needs five fields (minute, hour, day, month, weekday), or six with the "
                + $"second first, and has {fields.Length}"),
        };
    }

    /// <summary>The first tick after <paramref name="now"/>; null if there is none.</summary>
    /// <param name="now">Ticks up to this time are skipped.</param>
    /// <param name="lastTick">Intervals count from this time, so a late start does not shift later ticks.</param>
    public DateTimeOffset? Next(DateTimeOffset now, DateTimeOffset lastTick)
    {
        if (_calendars.Length > 0)
        {
            return _calendars.Min(calendar => calendar.GetNextOccurrence(now, _zone));
        }

        var passed = Math.Max((now - lastTick).Ticks, 0) / _interval.Ticks;
        return lastTick.AddTicks((passed + 1) * _interval.Ticks);
    }

    /// <summary>Enumerates the given tick and all later ticks.</summary>
    public IEnumerable<DateTimeOffset> From(DateTimeOffset first)
    {
        for (DateTimeOffset? next = first; next is { } tick; next = Next(tick, tick))
        {
            yield return tick;
        }
    }

    private static Parsed<Schedule> ParseInterval(string text)
    {
        if (!Duration.Parse(text).IsGood(out var interval, out var problem))
        {
            return new Problem($"{Every}: {problem.Message}");
        }

        return interval >= TimeSpan.FromSeconds(1) && interval <= MaxInterval
            ? new Schedule([], TimeZoneInfo.Utc, TimeSpan.FromSeconds((long)interval.TotalSeconds))
            : new Problem($"{Every}: the interval must be from 1s to {MaxInterval.TotalHours}h");
    }

    private static Parsed<Schedule> ParseCalendar(string text, string[] fields, TimeZoneInfo zone)
    {
        try
        {
            return new Schedule(CronFields.Parse(fields), zone);
        }
        catch (CronFormatException error)
        {
            return new Problem($"the schedule \"{text}\" is wrong: {error.Message}");
        }
        catch (MissingSeedException)
        {
            return new Problem($"the schedule \"{text}\" is wrong: \"H\" is not supported; choose a number");
        }
    }
}
