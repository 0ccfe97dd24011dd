using Mynah.Pipelines.Plans;

namespace Mynah.Pipelines.Scheduling;

/// <summary>The direct and indirect dependencies of a workflow that failed.</summary>
public static class FailedWorkflows
{
    public const string Variable = "CI_FAILED_WORKFLOWS";

    /// <summary>Each name once, so a matrix counts as one workflow; the earliest first.</summary>
    public static IReadOnlyList<string> Before(Plan plan, IReadOnlyList<WorkflowProgress> progress, int id) =>
    [
        .. Ancestry.OfWorkflow(plan, id)
            .Where(ancestor => progress[ancestor].Status == Status.Failure)
            .Select(ancestor => plan.Workflows[ancestor].Name)
            .Distinct(),
    ];

    /// <summary>Gives the workflow's steps the names in <see cref="Variable"/>, if there are any.</summary>
    public static Workflow WithFailedWorkflows(this Workflow workflow, IReadOnlyList<string> names) =>
        names.Count == 0 ? workflow : workflow with
        {
            Environment = new Dictionary<string, Value>(workflow.Environment)
            {
                [Variable] = Value.Of(VariableSize.Truncate(string.Join(',', names))),
            },
        };
}
