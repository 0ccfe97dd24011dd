using Mynah.Pipelines.Plans;

namespace Mynah.Pipelines.Scheduling;

public readonly record struct WorkflowProgress(Status Status, bool IsApproved = false);

/// <param name="Workflow">The workflow whose turn has come.</param>
/// <param name="Status">What it becomes: running, blocked or skipped.</param>
/// <param name="Skip">The reason, if it is skipped.</param>
public sealed record WorkflowTurn(int Workflow, Status Status, Skip? Skip = null);

/// <summary>
/// Decides which workflows of a pipeline go next. Apply the answer and ask again. A workflow that is told to run
/// may be left waiting for want of room; it is then named again.
/// </summary>
public static class WorkflowScheduler
{
    public static IReadOnlyList<WorkflowTurn> Next(Plan plan, IReadOnlyList<WorkflowProgress> progress)
    {
        var ids = Enumerable.Range(0, plan.Workflows.Count).ToList();
        var open = ids.FindAll(id => !progress[id].Status.HasEnded());
        if (open.Count == 0)
        {
            return [];
        }

        var stage = open.Min(id => plan.Workflows[id].Stage);
        var stageFailed = ids.Exists(id => plan.Workflows[id].Stage == stage && Fails(plan, progress, id));
        return
        [
            .. open
                .Where(id => progress[id].Status != Status.Running)
                .Where(id => plan.Workflows[id].Stage == stage || plan.Workflows[id].Skip is not null)
                .Select(id => Judge(plan, progress, id, stageFailed))
                .OfType<WorkflowTurn>(),
        ];
    }

    /// <summary>The status of the whole pipeline.</summary>
    public static Status Overall(Plan plan, IReadOnlyList<WorkflowProgress> progress)
    {
        bool Any(Status status) => progress.Any(workflow => workflow.Status == status);

        if (Any(Status.Running))
        {
            return Status.Running;
        }

        if (Next(plan, progress).Count > 0)
        {
            return progress.Any(workflow => workflow.Status is Status.Success or Status.Failure)
                ? Status.Running
                : Status.Pending;
        }

        return Enumerable.Range(0, progress.Count).Any(id => Fails(plan, progress, id)) ? Status.Failure
            : Any(Status.Killed) ? Status.Killed
            : Any(Status.Blocked) ? Status.Blocked
            : Status.Success;
    }

    private static WorkflowTurn? Judge(Plan plan, IReadOnlyList<WorkflowProgress> progress, int id, bool stageFailed)
    {
        var workflow = plan.Workflows[id];
        if (workflow.Skip is not null)
        {
            return new WorkflowTurn(id, Status.Skipped, workflow.Skip);
        }

        if (workflow.DropsOutOnFailure && stageFailed)
        {
            return new WorkflowTurn(id, Status.Skipped, new Skip("another workflow failed before it started"));
        }

        if (!workflow.Needs.All(need => progress[need.Workflow].Status.HasEnded()))
        {
            return null;
        }

        if (WhyNotAfterDependencies(plan, progress, id) is { } reason)
        {
            return new WorkflowTurn(id, Status.Skipped, new Skip(reason));
        }

        if (workflow.Approval is null || progress[id].IsApproved)
        {
            return new WorkflowTurn(id, Status.Running);
        }

        return progress[id].Status == Status.Blocked ? null : new WorkflowTurn(id, Status.Blocked);
    }

    private static string? WhyNotAfterDependencies(Plan plan, IReadOnlyList<WorkflowProgress> progress, int id)
    {
        var unmet = plan.Workflows[id].Needs.FirstOrDefault(need => !Accepts(need, progress[need.Workflow].Status));
        if (unmet is null
            || (unmet.Accepts.HasFlag(Outcomes.AnyFailure) && FailedWorkflows.Before(plan, progress, id).Count > 0))
        {
            return null;
        }

        return unmet.Accepts == Outcomes.AnyFailure
            ? "no workflow that it depends on failed"
            : $"\"{plan.Workflows[unmet.Workflow].Name}\" {Describe(progress[unmet.Workflow].Status)}";
    }

    private static bool Accepts(Dependency need, Status status) => status switch
    {
        Status.Success => need.Accepts.HasFlag(Outcomes.Success),
        Status.Failure => need.Accepts.HasFlag(Outcomes.Failure),
        Status.Skipped => need.Accepts.HasFlag(Outcomes.Skipped),
        _ => false,
    };

    private static string Describe(Status status) => status switch
    {
        Status.Success => "succeeded",
        Status.Failure => "failed",
        Status.Skipped => "was skipped",
        _ => "was cancelled",
    };

    private static bool Fails(Plan plan, IReadOnlyList<WorkflowProgress> progress, int id) =>
        progress[id].Status == Status.Failure && !plan.Workflows[id].IgnoreFailure;
}
