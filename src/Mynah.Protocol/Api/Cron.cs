using System.Text.Json.Serialization;

namespace Mynah.Protocol.Api;

/// <summary>A job that starts a pipeline on a schedule. Times are in seconds since 1970.</summary>
public sealed record CronInfo
{
    public required long Id { get; init; }

    public required string Name { get; init; }

    public required long RepoId { get; init; }

    /// <summary>Who last changed it; 0 if that user is gone.</summary>
    public required long CreatorId { get; init; }

    public required string Schedule { get; init; }

    public required string Timezone { get; init; }

    /// <summary>Empty for the repository's default branch.</summary>
    public required string Branch { get; init; }

    public required bool Enabled { get; init; }

    public required IReadOnlyDictionary<string, string> Variables { get; init; }

    public required long Created { get; init; }

    /// <summary>0 while it is disabled.</summary>
    public required long NextExec { get; init; }

    /// <summary>The next few times at which it runs; none while it is disabled.</summary>
    public required IReadOnlyList<long> NextRuns { get; init; }

    /// <summary>When it last ran, by its schedule or by hand.</summary>
    public long? LastExec { get; init; }

    /// <summary>The number of the pipeline that it started then.</summary>
    public long? LastPipeline { get; init; }

    /// <summary>Why it started none then.</summary>
    public string? LastError { get; init; }
}

/// <summary>A new cron job, or changes to one. What is left out takes its default, or stays as it is.</summary>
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
