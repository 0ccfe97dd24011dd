using System.Globalization;
using System.Text.Json;
using Mynah.Cli.Reporting;
using Mynah.Pipelines.Diagnostics;

namespace Mynah.Cli.Verbs;

/// <summary>How values are put in tables.</summary>
internal static class Cells
{
    /// <summary>One line without tabs or control codes, whoever wrote the text.</summary>
    public static string Show(object? value) => DiagnosticText.Sanitize(value switch
    {
        bool isSo => isSo ? "yes" : "no",
        Enum choice => Name(choice),
        DateTimeOffset time => time.ToLocalTime().ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture),
        TimeSpan span => Wording.Time(span),
        IEnumerable<string> list => string.Join(", ", list),
        IEnumerable<KeyValuePair<string, string>> map =>
            string.Join(", ", map.Select(pair => $"{pair.Key}={pair.Value}")),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    });

    public static string Name(Enum choice) => JsonNamingPolicy.SnakeCaseLower.ConvertName(choice.ToString());

    /// <summary>The API's times are seconds since 1970, and 0 for "never".</summary>
    public static DateTimeOffset? Time(long? seconds) =>
        seconds is > 0 and < 253_402_200_000 ? DateTimeOffset.FromUnixTimeSeconds(seconds.Value) : null;

    public static TimeSpan? Span(long? started, long? finished) => Time(finished) - Time(started);
}
