using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Scheduling;

namespace Mynah.Pipelines.Lifecycle;

/// <summary>The direct and indirect dependencies of a workflow that failed.</summary>
public static class FailedWorkflows
{
    public const string Variable = "CI_FAILED_WORKFLOWS";

    /// <summary>Each name once, so a matrix counts as one workflow; the earliest first.</summary>
    public static IReadOnlyList<string> Before(Plan plan, int id, Func<int, bool> hasFailed) =>
    [
        .. Ancestry.OfWorkflow(plan, id)
            .Where(hasFailed)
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
