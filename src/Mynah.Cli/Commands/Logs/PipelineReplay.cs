using Mynah.Cli.Reporting;
using Mynah.Cli.Terminals;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Scheduling;
using Mynah.Protocol.Api;
using Mynah.Runner;
using Mynah.Runner.Workflows;

namespace Mynah.Cli.Commands;

/// <summary>Reads a step's log, either until the step ends or only as far as the log is stored.</summary>
internal delegate Task LogSource(long step, Action<ReadOnlyMemory<byte>> receive, CancellationToken cancel);

/// <summary>
/// Feeds a server's pipeline updates to a <see cref="Report"/> in the order of a local run: a step starts, its log is
/// printed, the step ends, and only then do its dependants start.
/// </summary>
internal sealed class PipelineReplay : IAsyncDisposable
{
    private static readonly SourceSpan Nowhere = SourceSpan.StartOf("");

    private readonly Dictionary<StepRow, Task> _logs = [];
    private readonly CancellationTokenSource _end = new();
    private readonly LogSource _source;
    private PipelineRow _board = null!;

    public PipelineReplay(
        IReadOnlyList<WorkflowStanding> plan,
        bool asJson,
        LogSource source,
        StdoutWriter stdout,
        string scratch)
    {
        _source = source;
        Plan = new Plan([.. plan.Select(Placeholder)]);
        Report = new Report(Plan, board => RunViews.For(_board = board, asJson), stdout, scratch, TimeProvider.System);
    }

    /// <summary>A placeholder plan with only the fields that views read. It cannot be run.</summary>
    public Plan Plan { get; }

    public Report Report { get; }

    /// <summary>Returns once the logs of all finished steps have been printed.</summary>
    public async Task ShowAsync(PipelineStanding pipeline, CancellationToken cancel)
    {
        // One update can hold many changes. In start order, a workflow always comes after its dependencies.
        foreach (var (id, workflow) in pipeline.Workflows.Index().OrderBy(entry => StartTime(entry.Item)))
        {
            var row = _board.Workflows[id];
            if (row.Status.HasEnded())
            {
                continue;
            }

            if (workflow.StartedMs is not null && row.Status != Status.Running)
            {
                Report.WorkflowChanged(id, new WorkflowResult(Status.Running));
            }

            if (workflow.State != RunState.Skipped)
            {
                await ShowStepsAsync(id, workflow, cancel);
            }

            if (workflow.State.HasEnded() || (workflow.State == RunState.Blocked && row.Status != Status.Blocked))
            {
                row.Measured = Time(workflow.DurationMs);
                Report.WorkflowChanged(id, ResultOf(workflow));
            }
        }
    }

    /// <summary>Waits for the logs of running steps. Use this only with a log source that does not follow.</summary>
    public Task DrainAsync(CancellationToken cancel) => Task.WhenAll(_logs.Values).WaitAsync(cancel);

    /// <summary>Finishes the report, and returns the exit code.</summary>
    public int Finish(RunState state, long? durationMs = null)
    {
        var status = state == RunState.Skipped ? Status.Success : StatusOf(state);
        _board.Measured = Time(durationMs);
        Report.Finish(status);
        return ExitCodes.Of(status);
    }

    /// <summary>Prints a note to stderr without corrupting the live view.</summary>
    public Task NoteAsync(string text) => Report.WhilePausedAsync(() =>
    {
        Messages.Note(text);
        return Task.CompletedTask;
    });

    public async ValueTask DisposeAsync()
    {
        await _end.CancelAsync();
        await Task.WhenAll(_logs.Values).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        Report.Dispose();
        _end.Dispose();
    }

    private async Task ShowStepsAsync(int id, WorkflowStanding workflow, CancellationToken cancel)
    {
        var observer = Report.ObserverOf(id);
        var rows = _board.Workflows[id].Steps;

        // Starts and ends are replayed as separate events, because a service runs while other steps start and end.
        var starts = workflow.Steps.Index()
            .Where(step => step.Item.StartedMs is not null && !_logs.ContainsKey(rows[step.Index]))
            .Select(step => (Time: step.Item.StartedMs!.Value, step.Index, IsEnd: false));
        var ends = workflow.Steps.Index()
            .Where(step => step.Item.State.HasEnded() && !rows[step.Index].Status.HasEnded())
            .Select(step => (Time: StartTime(step.Item) + (step.Item.DurationMs ?? 0), step.Index, IsEnd: true));
        foreach (var (_, index, isEnd) in starts.Concat(ends).Order())
        {
            var (step, row) = (workflow.Steps[index], rows[index]);
            if (!isEnd)
            {
                observer.StepChanged(index, new StepState(Status.Running));
                _logs[row] = _source(step.Id, bytes => observer.StepLogged(index, bytes.Span), _end.Token);
                continue;
            }

            await _logs.GetValueOrDefault(row, Task.CompletedTask).WaitAsync(cancel);
            row.Measured = Time(step.DurationMs);
            observer.StepChanged(index, new StepState(StatusOf(step.State))
            {
                ExitCode = step.ExitCode,
                Tests = step.Tests,
                Reason = step.Reason,
                Fault = FaultOf(step.State),
            });
        }
    }

    private static long StartTime(Standing item) => item.StartedMs ?? (item.IsFiltered ? 0 : long.MaxValue);

    private static TimeSpan? Time(long? milliseconds) =>
        milliseconds is { } known ? TimeSpan.FromMilliseconds(Math.Max(known, 0)) : null;

    private static WorkflowResult ResultOf(WorkflowStanding workflow) => new(StatusOf(workflow.State))
    {
        Reason = workflow.State.HasEnded() ? workflow.Reason : null,
        Fault = FaultOf(workflow.State),
    };

    private static Status StatusOf(RunState state) => state switch
    {
        RunState.Pending => Status.Pending,
        RunState.Blocked => Status.Blocked,
        RunState.Running => Status.Running,
        RunState.Success => Status.Success,
        RunState.Skipped => Status.Skipped,
        RunState.Killed => Status.Killed,
        _ => Status.Failure,
    };

    private static Fault? FaultOf(RunState state) => state switch
    {
        RunState.Failure => Fault.Step,
        RunState.Error => Fault.System,
        _ => null,
    };

    private static Workflow Placeholder(WorkflowStanding workflow) => new()
    {
        Name = workflow.Name,
        Source = Nowhere,
        Skip = SkipOf(workflow),
        Matrix = workflow.Matrix?.ToList() ?? [],
        IgnoreFailure = workflow.MayFail,
        Approval = new Approval([]),
        Steps = [.. workflow.Steps.Select(Placeholder)],
    };

    private static Step Placeholder(StepStanding step) => new()
    {
        Name = step.Name,
        Source = Nowhere,
        Skip = SkipOf(step),
        Action = new RunContainer(new Container("")) { Detach = step.IsDetached },
        OnFailure = step.MayFail ? FailurePolicy.Ignore : FailurePolicy.Fail,
    };

    private static Skip? SkipOf(Standing item) => item.IsFiltered ? new Skip(item.Reason ?? "") : null;
}
