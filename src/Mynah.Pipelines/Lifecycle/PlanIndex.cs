using Mynah.Pipelines.Plans;

namespace Mynah.Pipelines.Lifecycle;

/// <summary>Lookups that lead from a workflow's end to the workflows that it affects.</summary>
internal sealed class PlanIndex(Plan plan)
{
    public Plan Plan { get; } = plan;

    /// <summary>For each workflow, those that depend on it directly.</summary>
    public ILookup<int, int> Dependants { get; } = plan.Workflows
        .SelectMany((workflow, id) => workflow.Needs.Select(need => (Needed: need.Workflow, Id: id)))
        .ToLookup(edge => edge.Needed, edge => edge.Id);

    /// <summary>The workflows of each stage, the earliest stage first.</summary>
    public ILookup<int, int> Stages { get; } = Enumerable.Range(0, plan.Workflows.Count)
        .OrderBy(id => plan.Workflows[id].Stage)
        .ToLookup(id => plan.Workflows[id].Stage);
}
