using Mynah.Cli.Terminals;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Reports;
using Mynah.Pipelines.Scheduling;

namespace Mynah.Cli.Reporting;

/// <summary>The summary after a run: each step's duration, the last lines of failed steps, and the result.</summary>
internal sealed class Summary(PipelineRow pipeline, Palette palette)
{
    private const int MaxNameLength = 48;
    private const int MaxTails = 5;
    private const int MaxFailures = 10;
    private const int MaxSlowTests = 3;

    private readonly int _width = Math.Min(
        pipeline.Steps
            .Select(step => Math.Max(step.Name.Length + 2, step.Workflow.Title.Length))
            .DefaultIfEmpty()
            .Max(),
        MaxNameLength);

    public override string ToString() =>
        string.Join('\n', ["", .. pipeline.Workflows.SelectMany(Table), .. Tails(), .. Tests(), "", Result(), ""]);

    private IEnumerable<string> Table(WorkflowRow workflow) =>
    [
        Entry(workflow, "", workflow.Title),
        .. workflow.Duration is null
            ? []
            : workflow.Steps.Select(step => Entry(step, "  ", DiagnosticText.Sanitize(step.Name))),
    ];

    private string Entry(Row row, string indent, string name)
    {
        var cause = DisplayText.Cause(row);
        var note = row.Status is Status.Success or Status.Failure ? cause
            : cause.Length > 0 ? $"{DisplayText.Word(row.Status)}: {cause}"
            : DisplayText.Word(row.Status);
        var padding = new string(' ', Math.Max(_width - indent.Length - name.Length, 0));
        var symbol = palette.Of(row.Status, DisplayText.Symbol(row.Status));
        var shown = row is WorkflowRow ? palette.Bold(name) : name;
        var time = DisplayText.Time(row.Duration);
        return $"{indent}{symbol} {shown}{padding} {time,7}  {palette.Of(row.Status, note)}".TrimEnd();
    }

    private IEnumerable<string> Tails() => pipeline.Steps
        .Where(step => step is { Status: Status.Failure, Workflow.Status: Status.Failure })
        .Where(step => step.Step.OnFailure != FailurePolicy.Ignore && !step.Tail.IsEmpty)
        .Take(MaxTails)
        .SelectMany(step => (IEnumerable<string>)
        [
            "",
            palette.Red($"Last lines of {step.Workflow.Title}/{DiagnosticText.Sanitize(step.Name)}:"),
            .. step.Tail.Show(palette.IsOn).Select(line => $"  {line}"),
        ]);

    private IEnumerable<string> Tests() => pipeline.Steps
        .Where(step => step.Tests is not null)
        .SelectMany(step => Tests($"{step.Workflow.Title}/{DiagnosticText.Sanitize(step.Name)}", step.Tests!));

    private IEnumerable<string> Tests(string title, TestReport report)
    {
        static string Name(string suite, string name) => suite.Length > 0 ? $"{suite}: {name}" : name;

        var failures = report.Failures
            .Take(MaxFailures)
            .Select(test => DiagnosticText.Sanitize($"{Name(test.Suite, test.Name)}  {test.Message}"))
            .Select(line => $"  {palette.Red(DisplayText.Symbol(Status.Failure))} {line}");
        var more = report.Failed + report.Errors - MaxFailures;
        var slowest = report.Slowest
            .Take(MaxSlowTests)
            .Select(test => $"{Name(test.Suite, test.Name)} {DisplayText.Time(TimeSpan.FromSeconds(test.Seconds))}");
        return
        [
            "",
            palette.Bold($"Tests of {title}: {report}"),
            .. failures,
            .. more > 0 ? [$"  and {more} more"] : Array.Empty<string>(),
            .. report.Slowest.Count > 0
                ? [palette.Dim($"  slowest: {DiagnosticText.Sanitize(string.Join(", ", slowest))}")]
                : Array.Empty<string>(),
        ];
    }

    private string Result()
    {
        var time = DisplayText.Time(pipeline.Duration);
        return palette.Of(pipeline.Status, pipeline.Status switch
        {
            Status.Success when pipeline.Workflows.All(workflow => workflow.Duration is null) => "Nothing to run",
            Status.Success => $"Pipeline passed in {time}",
            Status.Blocked => "Pipeline waits for approval; --approve gives it",
            var status => $"Pipeline {DisplayText.Word(status)} after {time}",
        });
    }
}
