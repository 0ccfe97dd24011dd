using Mynah.Pipelines.Plans;

namespace Mynah.Pipelines.Scheduling;

/// <summary>
/// A part of a pipeline that the user picked by name; an empty list picks all. What was left out counts as done,
/// and what is left keeps its order.
/// </summary>
public sealed record Selection(IReadOnlyList<string> Workflows, IReadOnlyList<string> Steps)
{
    private static readonly Skip NotPicked = new("it was not picked");

    /// <summary>A name picks a workflow, or all those named <c>name/…</c>.</summary>
    public static bool Picks(string name, Workflow workflow) =>
        workflow.Name == name || workflow.Name.StartsWith(name + "/", StringComparison.Ordinal);

    public Plan Apply(Plan plan)
    {
        if (Workflows.Count == 0 && Steps.Count == 0)
        {
            return plan;
        }

        var picked = plan.Workflows.Select(IsPicked).ToList();
        return new Plan([.. plan.Workflows.Select((workflow, id) => picked[id]
            ? workflow with { Steps = Narrow(workflow.Steps), Needs = NeedsAmong(picked, plan, id) }
            : workflow.SkippedFor(NotPicked))]);
    }

    private bool IsPicked(Workflow workflow) =>
        (Workflows.Count == 0 || Workflows.Any(name => Picks(name, workflow)))
        && (Steps.Count == 0 || workflow.Steps.Any(step => Steps.Contains(step.Name)));

    private static List<Dependency> NeedsAmong(List<bool> picked, Plan plan, int id)
    {
        var needs = plan.Workflows[id].Needs;
        var inherited = needs
            .Where(need => !picked[need.Workflow])
            .SelectMany(need => Ancestry.OfWorkflow(plan, need.Workflow))
            .Where(ancestor => picked[ancestor])
            .Select(ancestor => new Dependency(ancestor, Outcomes.Success | Outcomes.Skipped));
        return [.. needs.Where(need => picked[need.Workflow]).Concat(inherited).DistinctBy(need => need.Workflow)];
    }

    private IReadOnlyList<Step> Narrow(IReadOnlyList<Step> steps)
    {
        if (Steps.Count == 0)
        {
            return steps;
        }

        var named = Enumerable.Range(0, steps.Count).Where(id => Steps.Contains(steps[id].Name)).ToList();
        var before = named.SelectMany(id => Ancestry.OfStep(steps, id)).ToHashSet();

        // A picked step still needs its sources and services. Nothing is saved from half a workflow.
        bool Stays(int id) => named.Contains(id) || (before.Contains(id) && steps[id] switch
        {
            { Action: SaveCache or SaveArtifacts } => false,
            { Action: RunContainer { Detach: true } } => true,
            var step => step.Role != StepRole.Work,
        });

        return
        [
            .. steps.Select((step, id) => Stays(id)
                ? step with { After = [.. Ancestry.OfStep(steps, id).Where(Stays)] }
                : step with { After = [], Skip = step.Skip ?? NotPicked }),
        ];
    }
}
