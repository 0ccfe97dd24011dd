using System.Buffers;
using System.Text;
using Mynah.Cli.Terminals;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Scheduling;

namespace Mynah.Cli.Reporting;

/// <summary>Prints a run as text: log lines prefixed with the step's name, each step's result, and a summary.</summary>
/// <param name="pipeline">The run's state.</param>
/// <param name="palette">If colours are on, the view also shows a live list of running steps.</param>
/// <param name="isTerminal">A terminal gets the log without control codes. A pipe gets the raw bytes.</param>
internal sealed class TextView(PipelineRow pipeline, Palette palette, bool isTerminal) : IRunView
{
    private const int MaxNameLength = 40;

    private readonly Dictionary<StepRow, byte[]> _prefixes = [];
    private readonly bool _namesWorkflows = pipeline.Workflows.Count(row => row.Workflow.Skip is null) > 1;
    private LiveView? _live;

    public bool IsLive => palette.IsOn;

    public void Changed(Row row, IBufferWriter<byte> output)
    {
        var text = row switch
        {
            PipelineRow => new Summary(pipeline, palette).ToString(),
            StepRow { Status: Status.Success or Status.Failure or Status.Killed } step => Ending(step, Label(step)),
            WorkflowRow { Status: Status.Blocked } or WorkflowRow { Status: Status.Failure, Reason: not null } =>
                Ending(row, ((WorkflowRow)row).Title),
            _ => "",
        };
        Encoding.UTF8.GetBytes(text, output);
    }

    public void Logged(StepRow step, Line line, IBufferWriter<byte> output)
    {
        if (line.IsStart)
        {
            output.Write(Prefix(step));
            step.Tail.Add(line.Text);
        }

        if (isTerminal)
        {
            Escapes.Clean(line.Text, palette.IsOn, output);
        }
        else
        {
            output.Write(line.Text);
        }

        output.Write(line.IsEnd ? "\n"u8 : []);
    }

    public void Draw(IBufferWriter<byte> output) => (_live ??= new LiveView(pipeline, palette, Label)).Draw(output);

    public void Erase(IBufferWriter<byte> output) => _live?.Erase(output);

    private string Ending(Row row, string label)
    {
        var took = row.Duration is null
            ? ""
            : $" {(row.Status == Status.Success ? "in" : "after")} {DisplayText.Time(row.Duration)}";
        var cause = DisplayText.Cause(row) is [_, ..] text ? $": {text}" : "";
        var ending = $"{DisplayText.Symbol(row.Status)} {label} {DisplayText.Word(row.Status)}{took}{cause}";
        return palette.Of(row.Status, ending) + "\n";
    }

    private byte[] Prefix(StepRow step)
    {
        if (!_prefixes.TryGetValue(step, out var prefix))
        {
            _prefixes[step] = prefix = Encoding.UTF8.GetBytes(palette.Label(_prefixes.Count, $"[{Label(step)}]") + " ");
        }

        return prefix;
    }

    private string Label(StepRow step)
    {
        var name = DiagnosticText.Sanitize(
            step.Name.Length > MaxNameLength ? step.Name[..(MaxNameLength - 1)] + "…" : step.Name);
        return _namesWorkflows ? $"{step.Workflow.Title}/{name}" : name;
    }
}
