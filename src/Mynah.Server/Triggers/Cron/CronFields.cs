using Cronos;

namespace Mynah.Server.Triggers.Cron;

/// <summary>
/// Translates a schedule in the syntax of Woodpecker's cron library into equivalent Cronos expressions. The schedule
/// fires whenever any of the expressions does.
/// </summary>
internal static class CronFields
{
    private const int Day = 3;
    private const int Weekday = 5;

    private static readonly (int First, int Last)[] Ranges = [(0, 59), (0, 59), (0, 23), (1, 31), (1, 12), (0, 6)];

    /// <param name="fields">Six fields, starting with the seconds.</param>
    /// <exception cref="CronFormatException">A field is invalid.</exception>
    public static CronExpression[] Parse(string[] fields)
    {
        var lists = Array.ConvertAll(fields, field => field.Split(',', StringSplitOptions.RemoveEmptyEntries));
        var items = lists.Select((list, field) => list.Select(item => Rewrite(item, field)).ToList()).ToList();
        CronExpression With(string day, string weekday) => CronExpression.Parse(
            string.Join(' ', items.Select((list, field) =>
                field switch { Day => day, Weekday => weekday, _ => list is [] ? "," : string.Join(',', list) })),
            CronFormat.IncludeSeconds);

        // Cronos accepts forms such as L and 5#2 only outside lists, and requires both day and weekday to match.
        CronExpression[] byDay = [.. items[Day].DefaultIfEmpty(",").Select(day => With(day, "*"))];
        CronExpression[] byWeekday = [.. items[Weekday].DefaultIfEmpty(",").Select(weekday => With("*", weekday))];

        // Only a bare * or ? defers to the other field. */1 does not, so it means every day.
        return lists[Day].Any(IsAny) ? byWeekday : lists[Weekday].Any(IsAny) ? byDay : [.. byDay, .. byWeekday];
    }

    private static bool IsAny(string item) => item is "*" or "?";

    /// <summary>Expands an open range, because Cronos's weekdays end with a second Sunday, 7.</summary>
    private static string Rewrite(string item, int field)
    {
        var (first, last) = Ranges[field];
        var parts = item.Split('/', 2);
        var start = field == Weekday && parts[0] == "L" ? $"{last}" : parts[0];
        var range = IsAny(start) ? $"{first}-{last}"
            : parts.Length > 1 && !start.Contains('-') && !(field == Weekday && start == "7") ? $"{start}-{last}"
            : start;
        if (parts is not [_, var step])
        {
            return range;
        }

        // A step larger than the field's range matches only the first value. Cronos would reject such a step.
        return long.TryParse(step, CultureInfo.InvariantCulture, out var size) && size > last
            ? $"{range.Split('-')[0]}-{range.Split('-')[0]}"
            : $"{range}/{step}";
    }
}
