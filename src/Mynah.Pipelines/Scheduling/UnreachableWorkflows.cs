using Mynah.Pipelines.Plans;

namespace Mynah.Pipelines.Scheduling;

/// <summary>
/// Finds the workflows that pass their own filters, but can never run because of what they depend on.
/// </summary>
public static class UnreachableWorkflows
{
    private const Outcomes Tolerant = Outcomes.Skipped | Outcomes.AnyFailure;

    public static Plan MarkSkipped(Plan plan)
    {
        var workflows = plan.Workflows.ToArray();
        for (var changed = true; changed;)
        {
            changed = false;
            foreach (ref var workflow in workflows.AsSpan())
            {
                if (workflow.Skip is null && BlockingKey(workflow, workflows) is { } reason)
                {
                    workflow = workflow.SkippedFor(new Skip(reason, workflow.Source));
                    changed = true;
                }
            }
        }

        return plan with { Workflows = workflows };
    }

    private static string? BlockingKey(Workflow workflow, Workflow[] all) => workflow.Needs
        .Where(need => all[need.Workflow].Skip is not null && (need.Accepts & Tolerant) == 0)
        .Select(need => $"it depends on \"{all[need.Workflow].Name}\", which does not run")
        .FirstOrDefault();
}
