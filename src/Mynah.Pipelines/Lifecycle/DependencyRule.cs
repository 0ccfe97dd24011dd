using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Scheduling;

namespace Mynah.Pipelines.Lifecycle;

/// <summary>Decides whether a workflow runs, given how its dependencies ended.</summary>
internal static class DependencyRule
{
    /// <summary>Null if the workflow runs.</summary>
    public static string? WhySkipped(Plan plan, int id, Func<int, Status> statusOf)
    {
        var unmet = plan.Workflows[id].Needs.FirstOrDefault(need => !Accepts(need, statusOf(need.Workflow)));
        if (unmet is null
            || (unmet.Accepts.HasFlag(Outcomes.AnyFailure)
                && FailedWorkflows.Before(plan, id, other => statusOf(other).IsFailure()).Count > 0))
        {
            return null;
        }

        return unmet.Accepts == Outcomes.AnyFailure
            ? "no workflow that it depends on failed"
            : $"\"{plan.Workflows[unmet.Workflow].Name}\" {Describe(statusOf(unmet.Workflow))}";
    }

    private static bool Accepts(Dependency need, Status status) => status switch
    {
        Status.Success => need.Accepts.HasFlag(Outcomes.Success),
        Status.Failure or Status.Error => need.Accepts.HasFlag(Outcomes.Failure),
        Status.Skipped => need.Accepts.HasFlag(Outcomes.Skipped),
        _ => false,
    };

    private static string Describe(Status status) => status switch
    {
        Status.Success => "succeeded",
        Status.Failure or Status.Error => "failed",
        Status.Skipped => "was skipped",
        Status.Declined => "was declined",
        _ => "was cancelled",
    };
}
