using System.Collections.Immutable;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Scheduling;

namespace Mynah.Pipelines.Lifecycle;

public readonly record struct WorkflowState(Status Status)
{
    /// <summary>The workflow is pending only for want of a runner.</summary>
    public bool IsQueued { get; init; }

    public bool IsApproved { get; init; }

    /// <summary>The workflow runs, and its runner has been told to stop it.</summary>
    public bool IsStopping { get; init; }

    /// <summary>When a blocked workflow counts as declined, or a running one as overdue.</summary>
    public DateTimeOffset? Deadline { get; init; }

    /// <summary>How many of its dependencies have not ended.</summary>
    internal int OpenNeeds { get; init; }
}

/// <summary>
/// Where a pipeline stands. The public members are all that a driver stores. The counts are derived from them once,
/// and then kept current, so that an event never has to look at every workflow.
/// </summary>
public sealed record PipelineState
{
    private PipelineState(PlanIndex index, ImmutableList<WorkflowState> workflows) =>
        (Index, Workflows) = (index, workflows);

    public Plan Plan => Index.Plan;

    /// <summary>In the plan's order.</summary>
    public ImmutableList<WorkflowState> Workflows { get; internal init; }

    /// <summary>The pipeline needs approval as a whole. Its open workflows are blocked meanwhile.</summary>
    public bool IsHeld { get; init; }

    /// <summary>An earlier pipeline of the same ref must end first.</summary>
    public bool HasPredecessor { get; init; }

    /// <summary>Whether any workflow has started in this pipeline; one that a restart kept has not.</summary>
    public bool HasStarted { get; init; }

    /// <summary>The first cause, if the pipeline was cancelled. It ends when its workflows have stopped.</summary>
    public CancelCause? CancelCause { get; init; }

    /// <summary>Set once every workflow has ended.</summary>
    public Status? Result { get; internal init; }

    /// <summary>An unfinished pipeline is blocked only when nothing else in it can move.</summary>
    public Status Status => Result
        ?? (Counts is { Active: 0, Blocked: > 0 } ? Status.Blocked : HasStarted ? Status.Running : Status.Pending);

    internal PlanIndex Index { get; }

    internal WorkflowCounts Counts { get; init; }

    /// <summary>The earliest stage that has open workflows; null until the first event finds it.</summary>
    internal StageProgress? Stage { get; init; }

    /// <summary>A pipeline in which nothing has happened. What the plan filters out is skipped already.</summary>
    public static PipelineState Initial(Plan plan, bool approvesAll = false) => Restore(
        plan,
        plan.Workflows.Select(workflow =>
            new WorkflowState(workflow.Skip is null ? Status.Pending : Status.Skipped) { IsApproved = approvesAll }));

    /// <summary>An unfinished pipeline, from the stored states of its workflows.</summary>
    public static PipelineState Restore(Plan plan, IEnumerable<WorkflowState> workflows)
    {
        var stored = workflows.ToList();
        var counted = stored.Select((workflow, id) => workflow with
        {
            OpenNeeds = plan.Workflows[id].Needs.Count(need => !stored[need.Workflow].Status.HasEnded()),
        });
        return new PipelineState(new PlanIndex(plan), [.. counted])
        {
            Counts = stored.Aggregate(default(WorkflowCounts), (counts, workflow) => counts.Add(workflow, 1)),
        };
    }

    /// <summary>Whether a workflow has ended with this status, and its failure is not ignored.</summary>
    public bool HasFailure(Status kind) => Workflows.Index().Any(
        one => one.Item.Status == kind && !Plan.Workflows[one.Index].IgnoreFailure);
}

/// <param name="Open">Workflows that have not ended.</param>
/// <param name="Active">Those of them that run or are queued.</param>
/// <param name="Blocked">Those of them that wait for approval.</param>
internal readonly record struct WorkflowCounts(int Open, int Active, int Blocked)
{
    public WorkflowCounts Add(WorkflowState workflow, int sign) => new(
        Open + (workflow.Status.HasEnded() ? 0 : sign),
        Active + (workflow is { Status: Status.Running } or { Status: Status.Pending, IsQueued: true } ? sign : 0),
        Blocked + (workflow.Status == Status.Blocked ? sign : 0));
}

/// <param name="Number">The stage's number in the plan.</param>
/// <param name="Open">How many of its workflows have not ended.</param>
/// <param name="HasFailed">Whether one of them has failed the pipeline.</param>
internal readonly record struct StageProgress(int Number, int Open, bool HasFailed);
