using Mynah.Pipelines.Quantities;

namespace Mynah.Pipelines.Expressions.Times;

/// <summary>The functions that make times, durations and zones.</summary>
internal static class TimeFunctions
{
    private const int StepsPerLookup = 50;

    private static readonly string[] UsualLayouts =
    [
        "2006-01-02", "15:04:05", "2006-01-02 15:04:05", TimeLayout.Rfc3339, "02 Jan 06 15:04 MST",
        "Monday, 02-Jan-06 15:04:05 MST", "Mon, 02 Jan 2006 15:04:05 MST",
    ];

    public static Function? Find(string name) => name switch
    {
        "now" => new(Kinds.Time, [Kinds.Zone], call =>
            Timestamp.Of(call.Scope.Context.Now).In(call.Count > 0 ? call.Get<Zone>(0) : Zone.Utc))
        {
            Optional = 1,
        },
        "date" => new(Kinds.Time, [Kinds.String | Kinds.Zone, Kinds.String, Kinds.String], Date) { Optional = 2 },
        "duration" => new(Kinds.Duration, [Kinds.String], call =>
            Duration.ParseNanoseconds(call.Text(0)).IsGood(out var nanoseconds, out _)
                ? new Interval(nanoseconds)
                : throw call.Refuse("the text is not a duration; write it like 90s or 1h30m, with no unit above h")),
        "timezone" => new(Kinds.Zone, [Kinds.String], call => FindZone(call, 0)),
        _ => null,
    };

    /// <summary>The zone is either the first argument, as a value, or the third argument, as a name.</summary>
    private static Timestamp Date(Arguments call)
    {
        var first = call.All[0] is Zone ? 1 : 0;
        var zone = call.All[0] as Zone ?? (call.Count == 3 ? FindZone(call, 2) : Zone.Utc);
        var text = first < call.Count ? call.Text(first) : throw call.Refuse("the date must follow the zone");
        var hasLayout = call.Count > first + 1;
        foreach (var layout in hasLayout ? [call.Text(first + 1)] : UsualLayouts)
        {
            call.Scope.Spend(layout.Length);
            if (TimeParser.Parse(text, layout, zone) is { } time)
            {
                return time;
            }
        }

        throw call.Refuse(text == "" ? "the text is empty"
            : hasLayout ? "the text is not a date in that layout"
            : "the text is not a date; write it like 2025-12-31 or 2025-12-31T18:00:00Z, or give a layout");
    }

    /// <summary>The local zone is UTC, so that a plan is the same on every machine.</summary>
    private static Zone FindZone(Arguments call, int index)
    {
        call.Scope.Spend(StepsPerLookup);
        var name = call.Text(index);
        return name is "" or "UTC" or "Local" ? Zone.Utc
            : TimeZones.Find(name).IsGood(out var rules, out var problem) ? new Zone(name, rules)
            : throw call.Refuse(problem.Message);
    }
}
