using System.Buffers;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Scheduling;
using Mynah.Runner.Workflows;

namespace Mynah.Cli.Reporting;

/// <summary>
/// A format for displaying a run. A view is called by one thread at a time, and writes only to the given buffer.
/// </summary>
internal interface IRunView
{
    /// <summary>Whether the view updates in place, and so needs <see cref="Draw"/> to be called periodically.</summary>
    bool IsLive { get; }

    void Changed(Row row, IBufferWriter<byte> output);

    void Logged(StepRow step, Line line, IBufferWriter<byte> output);

    void Draw(IBufferWriter<byte> output);

    /// <summary>Erases what <see cref="Draw"/> wrote.</summary>
    void Erase(IBufferWriter<byte> output);
}

/// <summary>
/// Tracks the status of a run's workflows and steps, and writes each change to stdout through a view.
/// </summary>
internal sealed class Report : IDisposable
{
    private const int MaxBuffered = 256 * 1024;

    private static readonly TimeSpan FrameTime = TimeSpan.FromMilliseconds(80);

    private readonly Lock _lock = new();
    private readonly ArrayBufferWriter<byte> _buffer = new();
    private readonly Dictionary<StepRow, LineSplitter> _lines = [];
    private readonly PipelineRow _pipeline;
    private readonly IRunView _view;
    private readonly StdoutWriter _stdout;
    private readonly string _spoolFolder;
    private readonly ITimer? _frames;
    private bool _isPaused;

    public Report(
        Plan plan,
        Func<PipelineRow, IRunView> view,
        StdoutWriter stdout,
        string spoolFolder,
        TimeProvider clock)
    {
        _pipeline = new PipelineRow(plan, clock);
        _pipeline.SetStatus(Status.Running);
        _view = view(_pipeline);
        _stdout = stdout;
        _spoolFolder = spoolFolder;
        _frames = _view.IsLive ? clock.CreateTimer(_ => Frame(), null, FrameTime, FrameTime) : null;
    }

    public IWorkflowObserver ObserverOf(int workflow) => new Observer(this, _pipeline.Workflows[workflow]);

    public void WorkflowChanged(int id, WorkflowResult state)
    {
        var workflow = _pipeline.Workflows[id];
        if (state.Status == Status.Skipped)
        {
            foreach (var step in workflow.Steps)
            {
                StepChanged(step, new StepState(Status.Skipped) { Reason = state.Reason });
            }
        }

        lock (_lock)
        {
            (workflow.Reason, workflow.Fault) = (state.Reason, state.Fault);
            Change(workflow, state.Status);
        }
    }

    public void Finish(Status status)
    {
        lock (_lock)
        {
            _isPaused = true;
            Change(_pipeline, status);
            Flush();
        }
    }

    /// <summary>
    /// Frees the terminal for a prompt or a shell. Output is buffered meanwhile, and printed afterwards.
    /// </summary>
    public async Task WhilePausedAsync(Func<Task> use)
    {
        lock (_lock)
        {
            _isPaused = true;
            _view.Erase(_buffer);
            Flush();
            _stdout.Hold();
        }

        try
        {
            await use();
        }
        finally
        {
            _isPaused = false;
            _stdout.Resume();
        }
    }

    public void Dispose()
    {
        _frames?.Dispose();
        lock (_lock)
        {
            _isPaused = true;
            _view.Erase(_buffer);
            Flush();
        }
    }

    private void StepChanged(StepRow step, StepState state)
    {
        lock (_lock)
        {
            if (state.Status.HasEnded() && _lines.Remove(step, out var lines))
            {
                lines.Dispose();
            }

            (step.ExitCode, step.Fault, step.Progress) = (state.ExitCode, state.Fault, null);
            step.Tests = state.Tests;
            step.Reason = step.Step.Skip is { } skip ? DisplayText.Reason(skip) : state.Reason;
            Change(step, state.Status);
        }
    }

    private void StepLogged(StepRow step, ReadOnlySpan<byte> bytes)
    {
        lock (_lock)
        {
            if (!_lines.TryGetValue(step, out var lines))
            {
                _lines[step] = lines = new LineSplitter(_spoolFolder, line => Show(step, line));
            }

            _view.Erase(_buffer);
            lines.Write(bytes);
            if (_view.IsLive)
            {
                step.Progress = LiveView.Excerpt(lines.Unfinished);
            }

            FlushUnlessLive();
        }
    }

    private void Show(StepRow step, Line line)
    {
        _view.Logged(step, line, _buffer);
        if (_buffer.WrittenCount > MaxBuffered)
        {
            Flush();
        }
    }

    private void Change(Row row, Status status)
    {
        row.SetStatus(status);
        _view.Erase(_buffer);
        _view.Changed(row, _buffer);
        FlushUnlessLive();
    }

    private void Frame()
    {
        lock (_lock)
        {
            if (!_isPaused)
            {
                _view.Erase(_buffer);
                _view.Draw(_buffer);
                Flush();
            }
        }
    }

    /// <summary>A live view is flushed only once per frame, to avoid flicker.</summary>
    private void FlushUnlessLive()
    {
        if (!_view.IsLive)
        {
            Flush();
        }
    }

    private void Flush()
    {
        _stdout.Write(_buffer.WrittenSpan);
        _buffer.ResetWrittenCount();
    }

    private sealed class Observer(Report report, WorkflowRow workflow) : IWorkflowObserver
    {
        public void StepChanged(int step, StepState state) => report.StepChanged(workflow.Steps[step], state);

        public void StepLogged(int step, ReadOnlySpan<byte> bytes) => report.StepLogged(workflow.Steps[step], bytes);

        public void StepProgressed(int step, string? text) => workflow.Steps[step].Progress = text;
    }
}
