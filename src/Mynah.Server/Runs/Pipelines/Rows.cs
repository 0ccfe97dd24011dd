using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Triggers;
using Mynah.Server.Logs;
using Mynah.Server.Runs.Queue;

namespace Mynah.Server.Runs.Pipelines;

/// <summary>A row of <c>pipelines</c>.</summary>
internal sealed partial record Pipeline
{
    public long Id { get; init; }

    public long RepositoryId { get; init; }

    public long Number { get; init; }

    public RunState Status { get; init; }

    public string Event { get; init; } = "";

    public string Ref { get; init; } = "";

    public string Sender { get; init; } = "";

    public bool IsFork { get; init; }

    /// <summary>Whether the whole pipeline still waits for approval.</summary>
    public bool IsHeld { get; init; }

    /// <summary>The commit whose status is reported to a forge; null if no status is reported.</summary>
    public string? StatusSha { get; init; }

    public string DeploymentId { get; init; } = "";

    public bool TakesTurns { get; init; }

    /// <summary>The outline's cache key; null if the pipeline was imported, or created by version 0.1.</summary>
    public string? OutlineHash { get; init; }

    /// <summary>The cache key of the lifecycle state. The key changes with every event.</summary>
    public string? StateTag { get; init; }

    public string TriggerJson { get; init; } = "";

    public string VariablesJson { get; init; } = "";

    public string ErrorsJson { get; init; } = "";

    public bool LogsExpired { get; init; }

    /// <summary>Whether retention has deleted the pipeline's artifacts.</summary>
    public bool ArtifactsExpired { get; init; }

    /// <summary>Set as soon as the pipeline is cancelled. The pipeline ends once its workflows have stopped.</summary>
    public string? CancelJson { get; init; }

    public string? ReviewedBy { get; init; }

    public long? Reviewed { get; init; }

    public long Created { get; init; }

    public long Updated { get; init; }

    public long? Started { get; init; }

    public long? Finished { get; init; }

    public Trigger ReadTrigger() => StoredJson.Read<Trigger>(TriggerJson);

    public Dictionary<string, string> ReadVariables() => StoredJson.Read<Dictionary<string, string>>(VariablesJson);
}

/// <summary>A row of <c>workflows</c>.</summary>
internal sealed record WorkflowRow
{
    public long Id { get; init; }

    public long PipelineId { get; init; }

    public long RepositoryId { get; init; }

    public int Position { get; init; }

    public int Pid { get; init; }

    public string Name { get; init; } = "";

    public RunState Status { get; init; }

    public string? Reason { get; init; }

    public string DemandsJson { get; init; } = "";

    /// <summary>Equal for workflows with the same agent requirements and the same concurrency group.</summary>
    public string QueueKind { get; init; } = "";

    public string? ConcurrencyGroup { get; init; }

    public int ConcurrencyLimit { get; init; }

    public string? ReviewedBy { get; init; }

    public long? Reviewed { get; init; }

    /// <summary>When a blocked workflow counts as declined, by the steady clock.</summary>
    public long? ReviewDeadline { get; init; }

    public long? KeptFrom { get; init; }

    public long? Queued { get; init; }

    public long? AgentId { get; init; }

    public string? LeaseHash { get; init; }

    /// <summary>How many times the workflow has been leased.</summary>
    public int Offers { get; init; }

    /// <summary>When the workflow should end, by the steady clock: at its timeout, or when it was cancelled.</summary>
    public long? Due { get; init; }

    public bool MustStop { get; init; }

    public long Delivered { get; init; }

    public long? Started { get; init; }

    public long? Finished { get; init; }

    public AgentRequirements ReadRequirements() => StoredJson.Read<AgentRequirements>(DemandsJson, RunsJson.Types);
}

/// <summary>A pipeline with its outline (the plan without steps) and its workflows in the plan's order.</summary>
internal sealed record PipelineRows(Pipeline Pipeline, Plan Plan, List<WorkflowRow> Workflows);

/// <summary>A row of <c>steps</c>.</summary>
internal sealed partial record StepRow
{
    public long Id { get; init; }

    public long WorkflowId { get; init; }

    public int Position { get; init; }

    /// <summary>Null unless the step was imported.</summary>
    public int? Pid { get; init; }

    public string Name { get; init; } = "";

    public string Kind { get; init; } = "";

    public bool IsFiltered { get; init; }

    /// <summary>Null if the step was imported, or stored by version 0.1.</summary>
    public bool? IgnoresFailure { get; init; }

    public bool LogDeleted { get; init; }

    public RunState Status { get; init; }

    public int? ExitCode { get; init; }

    public string? Reason { get; init; }

    public long? Started { get; init; }

    public long? Finished { get; init; }

    public StepLog ToLog() => new(Id, Started, Status.HasEnded());
}
