using System.Text.Json.Serialization;

namespace Mynah.Protocol.Api;

/// <summary>A job that starts a pipeline on a schedule. Times are Unix seconds.</summary>
public sealed record CronInfo
{
    public required long Id { get; init; }

    public required string Name { get; init; }

    public required long RepoId { get; init; }

    /// <summary>The user who last changed the job; 0 if that user was deleted.</summary>
    public required long CreatorId { get; init; }

    public required string Schedule { get; init; }

    public required string Timezone { get; init; }

    /// <summary>Empty for the repository's default branch.</summary>
    public required string Branch { get; init; }

    public required bool Enabled { get; init; }

    public required IReadOnlyDictionary<string, string> Variables { get; init; }

    public required long Created { get; init; }

    /// <summary>0 while the job is disabled.</summary>
    public required long NextExec { get; init; }

    /// <summary>The next few run times; empty while the job is disabled.</summary>
    public required IReadOnlyList<long> NextRuns { get; init; }

    /// <summary>When the job last ran, on schedule or manually.</summary>
    public long? LastExec { get; init; }

    /// <summary>The number of the pipeline that the last run started.</summary>
    public long? LastPipeline { get; init; }

    /// <summary>Why the last run started no pipeline.</summary>
    public string? LastError { get; init; }
}

/// <summary>Creates or updates a cron job. Omitted members take their defaults, or stay unchanged.</summary>
public sealed record CronChange(
    string? Name = null,
    string? Schedule = null,
    string? Timezone = null,
    string? Branch = null,
    bool? Enabled = null,
    IReadOnlyDictionary<string, string>? Variables = null);

[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(List<CronInfo>))]
[JsonSerializable(typeof(CronChange))]
internal sealed partial class CronJson : JsonSerializerContext;
