using System.Text.Json.Serialization;

namespace Mynah.Protocol.Api;

/// <param name="Pending">The workflows that wait for an agent.</param>
/// <param name="WaitingOnDeps">The workflows that wait for other workflows, or for an earlier pipeline.</param>
/// <param name="Running">The workflows that agents hold.</param>
/// <param name="Stats">The totals. Each list holds only its oldest 1,000 workflows.</param>
/// <param name="Paused">Whether dispatching is paused.</param>
public sealed record QueueInfo(
    IReadOnlyList<QueueTask> Pending,
    IReadOnlyList<QueueTask> WaitingOnDeps,
    IReadOnlyList<QueueTask> Running,
    QueueStats Stats,
    bool Paused);

/// <param name="WorkerCount">The free capacity of the connected agents, in workflows.</param>
/// <param name="PendingCount">The workflows that wait for an agent.</param>
/// <param name="WaitingOnDepsCount">The workflows that wait for other workflows.</param>
/// <param name="RunningCount">The workflows that agents hold.</param>
public sealed record QueueStats(int WorkerCount, int PendingCount, int WaitingOnDepsCount, int RunningCount);

/// <summary>A workflow that has not ended.</summary>
public sealed record QueueTask
{
    /// <summary>The workflow's id.</summary>
    public required string Id { get; init; }

    public required int Pid { get; init; }

    public required string Name { get; init; }

    /// <summary>The required agent labels. Alternative values are separated by <c>|</c>.</summary>
    public required IReadOnlyDictionary<string, string> Labels { get; init; }

    /// <summary>The ids of the workflow's dependencies.</summary>
    public required IReadOnlyList<string> Dependencies { get; init; }

    /// <summary>The results of its dependencies after which the workflow runs: success, failure, or both.</summary>
    public required IReadOnlyList<string> RunOn { get; init; }

    /// <summary>The status of each dependency, by id.</summary>
    public required IReadOnlyDictionary<string, RunState> DepStatus { get; init; }

    /// <summary>0 while no agent holds the workflow.</summary>
    public required long AgentId { get; init; }

    public required string AgentName { get; init; }

    public required long PipelineId { get; init; }

    public required long PipelineNumber { get; init; }

    public required long RepoId { get; init; }

    /// <summary>0 for no limit.</summary>
    public required int ConcurrencyLimit { get; init; }

    public required string ConcurrencyGroup { get; init; }

    /// <summary>When the pipeline was created, in Unix seconds.</summary>
    public required long Created { get; init; }

    /// <summary>What the workflow waits for.</summary>
    public string? Reason { get; init; }
}

[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(QueueInfo))]
[JsonSerializable(typeof(List<QueueTask>))]
internal sealed partial class QueueJson : JsonSerializerContext;
