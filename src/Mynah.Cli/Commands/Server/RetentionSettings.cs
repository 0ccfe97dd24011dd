using System.CommandLine;
using System.Globalization;
using Mynah.Cli.Settings;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Quantities;
using Mynah.Server.Platform.Options;

namespace Mynah.Cli.Commands;

/// <summary>The options that set how long a server keeps logs, artifacts, pipelines and caches.</summary>
internal sealed class RetentionSettings(Command command)
{
    private const int MaxDays = 36_500;

    private static readonly RetentionOptions Defaults = new();

    private readonly Setting<TimeSpan> _logs = new Setting<TimeSpan>("log-retention", Age)
        .AddTo(command, "AGE", "How long logs are kept after their pipeline's end, such as 90d. Default: forever");

    private readonly Setting<TimeSpan> _artifacts = new Setting<TimeSpan>("artifact-retention", Age)
        .AddTo(command, "AGE", "The same for artifacts. Default: forever");

    private readonly Setting<TimeSpan> _pipelines = new Setting<TimeSpan>("pipeline-retention", Age)
        .AddTo(command, "AGE", "The same for whole pipelines. Default: forever");

    private readonly Setting<int> _kept = new Setting<int>("keep-pipelines", Values.Count)
        .AddTo(command, "N", "How many newest pipelines each repository always keeps. Default: 10");

    private readonly Setting<TimeSpan> _caches = new Setting<TimeSpan>("cache-retention", Age)
        .AddTo(command, "AGE", "How long a cache is kept after it was saved. Default: 30d");

    private readonly Setting<long> _cacheBytes = new Setting<long>("max-cache-size", ByteSize.Parse)
        .AddTo(command, "SIZE", "Maximum total size of all caches. Default: 50Gi");

    private readonly Setting<long> _ownCacheBytes = new Setting<long>("max-repo-cache-size", ByteSize.Parse)
        .AddTo(command, "SIZE", "Maximum total size of one repository's caches. Default: 10Gi");

    public RetentionOptions Read(ParseResult given)
    {
        TimeSpan? AgeOf(Setting<TimeSpan> setting, TimeSpan? fallback) =>
            setting.Or(given, fallback ?? Timeout.InfiniteTimeSpan) is var age && age > TimeSpan.Zero ? age : null;

        return new RetentionOptions
        {
            Logs = AgeOf(_logs, Defaults.Logs),
            Artifacts = AgeOf(_artifacts, Defaults.Artifacts),
            Pipelines = AgeOf(_pipelines, Defaults.Pipelines),
            KeptPipelines = _kept.Or(given, Defaults.KeptPipelines),
            Caches = AgeOf(_caches, Defaults.Caches),
            MaxCacheBytes = _cacheBytes.Or(given, Defaults.MaxCacheBytes),
            MaxRepositoryCacheBytes = _ownCacheBytes.Or(given, Defaults.MaxRepositoryCacheBytes),
        };
    }

    /// <summary>Rejects minutes and 0. "6m", meant as six months, would delete nearly everything.</summary>
    private static Parsed<TimeSpan> Age(string text)
    {
        if (text == "forever")
        {
            return Timeout.InfiniteTimeSpan;
        }

        var hours = text is [.. var digits, ('d' or 'h') and var unit]
            && int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var count)
                ? count * (unit == 'd' ? 24L : 1L)
                : 0;
        return hours is > 0 and <= MaxDays * 24
            ? TimeSpan.FromHours(hours)
            : new Problem($"\"{text}\" is not an age; write it like 90d or 12h, up to {MaxDays}d, or \"forever\"");
    }
}
