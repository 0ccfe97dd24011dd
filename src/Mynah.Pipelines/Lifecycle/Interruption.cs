using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Scheduling;

namespace Mynah.Pipelines.Lifecycle;

/// <summary>Decides which workflows go on when a newer pipeline supersedes theirs.</summary>
internal static class Interruption
{
    /// <summary>Whether a workflow is past the point up to which a newer pipeline may cancel it.</summary>
    public static bool IsProtected(Workflow workflow, WorkflowState state) =>
        state.Status is not (Status.Skipped or Status.Killed or Status.Declined)
        && (state.IsApproved
            ? workflow.Interruptible != true
            : workflow.Interruptible == false && state.Status is not (Status.Pending or Status.Blocked));

    /// <summary>
    /// The uninterruptible workflows, and those that continue their work, with all that these wait for. Otherwise a
    /// migration would finish and its rollout would not. An approval that is still to be given ends the chain.
    /// </summary>
    public static IReadOnlySet<int> Survivors(Plan plan, IReadOnlyList<WorkflowState> states)
    {
        var ids = Enumerable.Range(0, plan.Workflows.Count).ToList();
        var begun = ids.Where(id => IsProtected(plan.Workflows[id], states[id])).ToHashSet();
        var survivors = new HashSet<int>();
        foreach (var id in begun.Count > 0 ? ids : [])
        {
            List<int> chain = [id, .. Ancestry.OfWorkflow(plan, id)];
            if (!states[id].Status.HasEnded() && chain.Exists(begun.Contains) && !chain.Exists(AwaitsApproval))
            {
                survivors.UnionWith(chain);
            }
        }

        return survivors;

        bool AwaitsApproval(int id) =>
            plan.Workflows[id].Approval is not null && !states[id].IsApproved && !states[id].Status.HasEnded();
    }
}
