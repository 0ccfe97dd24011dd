using Mynah.Cli.Reporting;
using Mynah.Cli.Terminals;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Scheduling;

namespace Mynah.Cli.Planning;

/// <summary>A plan as a tree for people: what runs and after what, and why the rest does not.</summary>
internal sealed class PlanText(Plan plan, Palette palette)
{
    private const int WidestColumn = 40;

    public override string ToString()
    {
        var running = plan.Workflows.Where(workflow => workflow.Skip is null).ToList();
        var steps = running.Sum(workflow => workflow.Steps.Count(step => step.Skip is null));
        var total = $"{running.Count} of {Wording.Count(plan.Workflows.Count, "workflow")} would run, "
            + $"with {Wording.Count(steps, "step")}";
        return string.Join('\n', [.. plan.Workflows.SelectMany(Show), total]);
    }

    /// <summary>Null for what the runner does itself.</summary>
    public static string? ImageOf(Workflow workflow, Step step) => step.Action switch
    {
        RunContainer run => run.Container.Image,
        StartMain main => main.Container.Image,
        RunInMain => workflow.Steps.Select(other => other.Action).OfType<StartMain>().First().Container.Image,
        _ => null,
    };

    private IEnumerable<string> Show(Workflow workflow)
    {
        if (workflow.Skip is { } skip)
        {
            return [palette.Dim($"{Wording.Title(workflow)}  {Skipped(skip)}"), ""];
        }

        var names = Column(workflow.Steps.Select(step => step.Name));
        var images = Column(workflow.Steps.Select(step => ImageOf(workflow, step) ?? "(built in)"));
        var steps = workflow.Steps.Select((step, id) =>
        {
            var branch = id == workflow.Steps.Count - 1 ? "└─" : "├─";
            return step.Skip is null
                ? $"{branch} {names[id]}  {palette.Dim(images[id])}  {Join(Notes(workflow, id))}".TrimEnd()
                : $"{branch} {palette.Dim($"{names[id]}  {images[id]}  {Skipped(step.Skip)}")}";
        });
        return [$"{palette.Bold(Wording.Title(workflow))}  {Join(Notes(workflow))}".TrimEnd(), .. steps, ""];
    }

    private IEnumerable<string?> Notes(Workflow workflow) =>
    [
        .. workflow.Needs
            .GroupBy(need => need.Accepts)
            .Select(needs => "after "
                + string.Join(", ", needs.Select(need => plan.Workflows[need.Workflow].Name).Distinct())
                + Condition(needs.Key)),
        workflow.Approval is null ? null : "needs approval",
        workflow.IgnoreFailure ? "may fail" : null,
    ];

    private static IEnumerable<string?> Notes(Workflow workflow, int id)
    {
        var step = workflow.Steps[id];
        var previous = Enumerable.Range(0, id).LastOrDefault(earlier => workflow.Steps[earlier].Skip is null, -1);

        // Only what is not implied by another dependency, and nothing if it just follows the step above.
        var implied = step.After.Count > 1
            ? step.After.SelectMany(earlier => workflow.Steps[earlier].After).ToHashSet()
            : [];
        var direct = step.After.Except(implied).ToList();
        return
        [
            direct.SequenceEqual([previous]) || previous < 0 && direct.Count == 0 ? null
                : direct.Count == 0 ? "at the start"
                : $"after {string.Join(", ", direct.Select(earlier => workflow.Steps[earlier].Name))}",
            step.Action is RunContainer { Detach: true } ? "in the background" : null,
            !step.RunsOn.HasFlag(Outcomes.Failure) ? null
                : step.RunsOn.HasFlag(Outcomes.Success) ? "also after a failure"
                : "only after a failure",
            step is { OnFailure: FailurePolicy.Ignore, Role: StepRole.Work } ? "may fail" : null,
        ];
    }

    private static string Condition(Outcomes accepts)
    {
        (Outcomes Outcome, Status Status)[] all =
        [
            (Outcomes.Success, Status.Success),
            (Outcomes.Failure, Status.Failure),
            (Outcomes.Skipped, Status.Skipped),
        ];
        var words = all.Where(known => accepts.HasFlag(known.Outcome)).Select(known => Wording.Word(known.Status));
        return accepts switch
        {
            Outcomes.Success => "",
            Outcomes.Any => " (always)",
            Outcomes.None => " (never)",
            _ => $" (if {string.Join(" or ", words)})",
        };
    }

    private static string Skipped(Skip skip) => DiagnosticText.Harmless($"skipped: {Wording.Reason(skip)}");

    private static string Join(IEnumerable<string?> notes) =>
        DiagnosticText.Harmless(string.Join("; ", notes.OfType<string>()));

    private static List<string> Column(IEnumerable<string> cells)
    {
        var texts = cells.Select(DiagnosticText.Harmless).ToList();
        var width = Math.Min(texts.Select(text => text.Length).DefaultIfEmpty().Max(), WidestColumn);
        return texts.ConvertAll(text => text.PadRight(width));
    }
}
