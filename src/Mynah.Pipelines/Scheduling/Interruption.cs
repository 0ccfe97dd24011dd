using Mynah.Pipelines.Plans;

namespace Mynah.Pipelines.Scheduling;

/// <summary>Decides which workflows go on when a newer pipeline supersedes theirs.</summary>
public static class Interruption
{
    /// <summary>Whether a workflow is past the point up to which a newer pipeline may cancel it.</summary>
    public static bool IsTooLate(Workflow workflow, WorkflowProgress progress) =>
        progress.Status is not (Status.Skipped or Status.Killed)
        && (progress.IsApproved
            ? workflow.Interruptible != true
            : workflow.Interruptible == false && progress.Status is not (Status.Pending or Status.Blocked));

    /// <summary>
    /// The uninterruptible workflows, and those that continue their work, with all that these wait for. Otherwise a
    /// migration would finish and its rollout would not. An approval that is still to be given ends the chain.
    /// </summary>
    public static IReadOnlySet<int> Survivors(Plan plan, IReadOnlyList<WorkflowProgress> progress)
    {
        var ids = Enumerable.Range(0, plan.Workflows.Count).ToList();
        var begun = ids.Where(id => IsTooLate(plan.Workflows[id], progress[id])).ToHashSet();
        var survivors = new HashSet<int>();
        foreach (var id in begun.Count > 0 ? ids : [])
        {
            List<int> chain = [id, .. Ancestry.OfWorkflow(plan, id)];
            if (!progress[id].Status.HasEnded() && chain.Exists(begun.Contains) && !chain.Exists(AwaitsApproval))
            {
                survivors.UnionWith(chain);
            }
        }

        return survivors;

        bool AwaitsApproval(int id) =>
            plan.Workflows[id].Approval is not null && !progress[id].IsApproved && !progress[id].Status.HasEnded();
    }
}
