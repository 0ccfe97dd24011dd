using Mynah.Pipelines.Diagnostics;

namespace Mynah.Server.Admin.Monitoring;

/// <summary>Woodpecker's names for log levels.</summary>
public static class LogLevels
{
    private static readonly (string Name, LogLevel Level)[] Known =
    [
        ("trace", LogLevel.Trace),
        ("debug", LogLevel.Debug),
        ("info", LogLevel.Information),
        ("warn", LogLevel.Warning),
        ("error", LogLevel.Error),
        ("fatal", LogLevel.Critical),
        ("panic", LogLevel.Critical),
        ("disabled", LogLevel.None),
    ];

    public static Parsed<LogLevel> Parse(string name) =>
        Array.FindIndex(Known, known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase)) is >= 0 and var at
            ? Known[at].Level
            : new Problem($"the log level must be one of {string.Join(", ", Known.Select(known => known.Name))}");

    public static string NameOf(LogLevel level) => Array.Find(Known, known => known.Level == level).Name;
}

/// <summary>The lowest level that is logged. An administrator's change lasts until the server stops.</summary>
internal sealed class LogThreshold(ServerOptions options)
{
    public LogLevel Level { get; set; } = options.LogLevel;
}
