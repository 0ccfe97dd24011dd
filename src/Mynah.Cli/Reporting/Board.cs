using System.Buffers;
using System.Text;
using Mynah.Cli.Terminals;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Reports;
using Mynah.Pipelines.Scheduling;
using Mynah.Runner;

namespace Mynah.Cli.Reporting;

/// <summary>The status and duration of a pipeline, a workflow or a step.</summary>
internal abstract class Row(string name, TimeProvider clock)
{
    private long? _started;
    private long? _ended;

    public string Name => name;

    public Status Status { get; private set; }

    public string? Reason { get; set; }

    public Fault? Fault { get; set; }

    /// <summary>The duration reported by the server, for a remote run.</summary>
    public TimeSpan? Measured { get; set; }

    public TimeSpan? Duration =>
        Measured ?? (_started is { } start ? clock.GetElapsedTime(start, _ended ?? clock.GetTimestamp()) : null);

    public void SetStatus(Status status)
    {
        Status = status;
        _started ??= status == Status.Running ? clock.GetTimestamp() : null;
        _ended ??= status.HasEnded() ? clock.GetTimestamp() : null;
    }
}

internal sealed class PipelineRow : Row
{
    public PipelineRow(Plan plan, TimeProvider clock)
        : base("pipeline", clock) =>
        Workflows = [.. plan.Workflows.Select(workflow => new WorkflowRow(workflow, clock))];

    public IReadOnlyList<WorkflowRow> Workflows { get; }

    public IEnumerable<StepRow> Steps => Workflows.SelectMany(workflow => workflow.Steps);
}

internal sealed class WorkflowRow : Row
{
    public WorkflowRow(Workflow workflow, TimeProvider clock)
        : base(workflow.Name, clock)
    {
        Workflow = workflow;
        Title = DisplayText.Title(workflow);
        Steps = [.. workflow.Steps.Select(step => new StepRow(this, step, clock))];
    }

    public Workflow Workflow { get; }

    /// <summary>The name with its matrix values, sanitized for printing.</summary>
    public string Title { get; }

    public IReadOnlyList<StepRow> Steps { get; }
}

internal sealed class StepRow(WorkflowRow workflow, Step step, TimeProvider clock) : Row(step.Name, clock)
{
    public WorkflowRow Workflow => workflow;

    public Step Step => step;

    public int? ExitCode { get; set; }

    public TestReport? Tests { get; set; }

    /// <summary>The step's current activity, for the live view.</summary>
    public string? Progress { get; set; }

    public Tail Tail { get; } = new();
}

/// <summary>The last lines of a log.</summary>
internal sealed class Tail
{
    private const int MaxLines = 20;
    private const int MaxLineBytes = 500;

    private readonly Queue<ArrayBufferWriter<byte>> _lines = new();

    public bool IsEmpty => _lines.Count == 0;

    public void Add(ReadOnlySpan<byte> line)
    {
        var kept = _lines.Count == MaxLines ? _lines.Dequeue() : new ArrayBufferWriter<byte>();
        kept.ResetWrittenCount();
        line = Escapes.LastState(line);
        if (line.Length > MaxLineBytes)
        {
            // Cut at a UTF-8 character boundary.
            var cut = line[..(MaxLineBytes + 1)].LastIndexOfAnyExceptInRange((byte)0x80, (byte)0xbf);
            kept.Write(line[..Math.Max(cut, 0)]);
            line = "…"u8;
        }

        kept.Write(line);
        _lines.Enqueue(kept);
    }

    public IEnumerable<string> Show(bool keepColour) => _lines.Select(line =>
    {
        var clean = new ArrayBufferWriter<byte>();
        Escapes.Clean(line.WrittenSpan, keepColour, clean);
        return Encoding.UTF8.GetString(clean.WrittenSpan);
    });
}
