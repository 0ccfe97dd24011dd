using System.Text.Json.Serialization;

namespace Mynah.Protocol.Api;

/// <param name="Pending">They wait for an agent.</param>
/// <param name="WaitingOnDeps">They wait for other workflows, or for their pipeline's turn.</param>
/// <param name="Running">Agents hold them.</param>
/// <param name="Stats">These count all, though each list holds only its oldest 1,000.</param>
/// <param name="Paused">Whether nothing is handed out.</param>
public sealed record QueueInfo(
    IReadOnlyList<QueueTask> Pending,
    IReadOnlyList<QueueTask> WaitingOnDeps,
    IReadOnlyList<QueueTask> Running,
    QueueStats Stats,
    bool Paused);

/// <param name="WorkerCount">How many more workflows the connected agents have room for.</param>
/// <param name="PendingCount">The workflows that wait for an agent.</param>
/// <param name="WaitingOnDepsCount">Those that wait for other workflows.</param>
/// <param name="RunningCount">Those that agents hold.</param>
public sealed record QueueStats(int WorkerCount, int PendingCount, int WaitingOnDepsCount, int RunningCount);

/// <summary>A workflow that has not ended.</summary>
public sealed record QueueTask
{
    /// <summary>The workflow's id.</summary>
    public required string Id { get; init; }

    public required int Pid { get; init; }

    public required string Name { get; init; }

    /// <summary>Where any one of several values will do, they have <c>|</c> between.</summary>
    public required IReadOnlyDictionary<string, string> Labels { get; init; }

    /// <summary>The ids of the workflows that it depends on.</summary>
    public required IReadOnlyList<string> Dependencies { get; init; }

    /// <summary>The ends of those that it runs after: success, failure, or both.</summary>
    public required IReadOnlyList<string> RunOn { get; init; }

    /// <summary>Where those stand, by id.</summary>
    public required IReadOnlyDictionary<string, RunState> DepStatus { get; init; }

    /// <summary>0 while no agent holds it.</summary>
    public required long AgentId { get; init; }

    public required string AgentName { get; init; }

    public required long PipelineId { get; init; }

    public required long PipelineNumber { get; init; }

    public required long RepoId { get; init; }

    /// <summary>0 for none.</summary>
    public required int ConcurrencyLimit { get; init; }

    public required string ConcurrencyGroup { get; init; }

    /// <summary>Its pipeline's creation, in seconds since 1970.</summary>
    public required long Created { get; init; }

    /// <summary>What it waits for.</summary>
    public string? Reason { get; init; }
}

[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(QueueInfo))]
[JsonSerializable(typeof(List<QueueTask>))]
internal sealed partial class QueueJson : JsonSerializerContext;
