using Mynah.Pipelines.Diagnostics;

namespace Mynah.Server.Triggers.Cron;

/// <summary>A row of <c>cron_jobs</c>.</summary>
internal sealed partial record CronJob
{
    private const int RunsShown = 5;

    public long Id { get; init; }

    public long RepositoryId { get; init; }

    public long? CreatorId { get; init; }

    public string Name { get; init; } = "";

    public string Schedule { get; init; } = "";

    public string TimeZone { get; init; } = "";

    /// <summary>Empty means the repository's default branch at the time of the run.</summary>
    public string Branch { get; init; } = "";

    public bool IsEnabled { get; init; }

    public string VariablesJson { get; init; } = "";

    public long Created { get; init; }

    public long? NextRun { get; init; }

    public long? LastRun { get; init; }

    public long? LastPipeline { get; init; }

    public string? LastError { get; init; }

    /// <summary>Parsing a stored schedule fails only on a machine that lacks its time zone.</summary>
    public Parsed<Schedule> ReadSchedule() => Cron.Schedule.Parse(Schedule, TimeZone);

    public Dictionary<string, string> ReadVariables() => StoredJson.Read<Dictionary<string, string>>(VariablesJson);

    public CronInfo ToInfo() => new()
    {
        Id = Id,
        Name = Name,
        RepoId = RepositoryId,
        CreatorId = CreatorId ?? 0,
        Schedule = Schedule,
        Timezone = TimeZone,
        Branch = Branch,
        Enabled = IsEnabled,
        Variables = ReadVariables(),
        Created = Created / 1000,
        NextExec = NextRun / 1000 ?? 0,
        NextRuns = [.. NextRuns().Take(RunsShown).Select(tick => tick.ToUnixTimeSeconds())],
        LastExec = LastRun / 1000,
        LastPipeline = LastPipeline,
        LastError = LastError,
    };

    private IEnumerable<DateTimeOffset> NextRuns() =>
        NextRun is { } next && ReadSchedule().IsGood(out var schedule, out _)
            ? schedule.From(DateTimeOffset.FromUnixTimeMilliseconds(next))
            : [];
}
