using System.Globalization;
using Mynah.Cli.Reporting;
using Mynah.Pipelines.Diagnostics;
using Mynah.Protocol.Api;

namespace Mynah.Cli.Client;

/// <summary>Formats values for table cells.</summary>
internal static class Cells
{
    /// <summary>Formats a value as one line, without tabs or control codes.</summary>
    public static string Show(object? value) => DiagnosticText.Sanitize(value switch
    {
        bool isSo => isSo ? "yes" : "no",
        Enum choice => Name(choice),
        DateTimeOffset time => time.ToLocalTime().ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture),
        TimeSpan span => DisplayText.Time(span),
        IEnumerable<string> list => string.Join(", ", list),
        IEnumerable<KeyValuePair<string, string>> map =>
            string.Join(", ", map.Select(pair => $"{pair.Key}={pair.Value}")),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    });

    public static string Name(Enum choice) => LowerCaseNames.Of(choice.ToString());

    /// <summary>Converts an API time: Unix seconds, or 0 for "never".</summary>
    public static DateTimeOffset? Time(long? seconds) =>
        seconds is > 0 and < 253_402_200_000 ? DateTimeOffset.FromUnixTimeSeconds(seconds.Value) : null;

    public static TimeSpan? Span(long? started, long? finished) => Time(finished) - Time(started);
}
