using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Plans;

namespace Mynah.Cli.Commands;

/// <summary>The notes beside a workflow or step in a printed plan: its dependencies and run conditions.</summary>
internal static class PlanNotes
{
    private static readonly (Outcomes Outcome, string Word)[] Endings =
    [
        (Outcomes.Success, "passed"), (Outcomes.Failure, "failed"), (Outcomes.Skipped, "skipped"),
        (Outcomes.AnyFailure, "any failed"),
    ];

    public static string Of(Plan plan, Workflow workflow) => Join(
    [
        workflow.Needs.Count == 0 && plan.Workflows.Any(other => other.Skip is null && other.Stage < workflow.Stage)
            ? "after every earlier run"
            : null,
        .. workflow.Needs.GroupBy(need => need.Accepts).Select(needs =>
            After(needs.Select(need => plan.Workflows[need.Workflow].Name)) + Condition(needs.Key)),
        workflow.Approval is null ? null : "needs approval",
        workflow.Interruptible == false ? "not interruptible" : null,
        workflow.IgnoreFailure ? "may fail" : null,
    ]);

    public static string Of(Step step, List<Step> after) => Join(
    [
        after.Count == 0 ? null : After(after.Select(earlier => earlier.Name)),
        step.Action is RunContainer { Detach: true } ? "in the background" : null,
        !step.RunsOn.HasFlag(Outcomes.Failure) ? null
            : step.RunsOn.HasFlag(Outcomes.Success) ? "also on failure"
            : "only on failure",
        step.Retries > 0 ? $"up to {step.Retries + 1} attempts" : null,
        step is { OnFailure: FailurePolicy.Ignore, Role: StepRole.Work } ? "may fail" : null,
    ]);

    private static string After(IEnumerable<string> names) => $"after {string.Join(", ", names.Distinct())}";

    private static string Condition(Outcomes accepts)
    {
        var words = Endings.Where(ending => accepts.HasFlag(ending.Outcome)).Select(ending => ending.Word);
        return accepts switch
        {
            Outcomes.Success => "",
            Outcomes.Any => " (always)",
            Outcomes.None => " (never)",
            _ => $" (if {string.Join(" or ", words)})",
        };
    }

    private static string Join(IEnumerable<string?> notes) =>
        DiagnosticText.Sanitize(string.Join("; ", notes.OfType<string>()));
}
