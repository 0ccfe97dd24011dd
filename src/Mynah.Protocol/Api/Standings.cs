using Mynah.Pipelines.Reports;

namespace Mynah.Protocol.Api;

/// <summary>A pipeline's current state, for clients that follow it. Workflows and steps are in plan order.</summary>
/// <param name="State">The pipeline's status.</param>
/// <param name="DurationMs">Set once the pipeline has ended, if it had started.</param>
/// <param name="Workflows">All workflows, including those that filters excluded.</param>
public sealed record PipelineStanding(RunState State, long? DurationMs, IReadOnlyList<WorkflowStanding> Workflows);

/// <summary>The state that workflows and steps have in common.</summary>
public abstract record Standing
{
    public long Id { get; init; }

    public required string Name { get; init; }

    public required RunState State { get; init; }

    /// <summary>The reason for a skip, for a wait, or for a failure without an exit code.</summary>
    public string? Reason { get; init; }

    public bool IsFiltered { get; init; }

    /// <summary>
    /// Whether a failure is ignored. For a step, this is set only in the response that creates the run.
    /// </summary>
    public bool MayFail { get; init; }

    /// <summary>Unix milliseconds.</summary>
    public long? StartedMs { get; init; }

    public long? DurationMs { get; init; }
}

public sealed record WorkflowStanding : Standing
{
    public IReadOnlyDictionary<string, string>? Matrix { get; init; }

    /// <summary>Whether the workflow is ready to run, and only waits for an agent.</summary>
    public bool IsQueued { get; init; }

    public required IReadOnlyList<StepStanding> Steps { get; init; }
}

public sealed record StepStanding : Standing
{
    public int? ExitCode { get; init; }

    public TestReport? Tests { get; init; }

    /// <summary>Whether the step runs in the background. Set only in the response that creates the run.</summary>
    public bool IsDetached { get; init; }
}
