using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;
using Mynah.Pipelines.Plans;
using Mynah.Runner.Workflows;

namespace Mynah.Runner.Tests.Rigs;

/// <summary>All that was heard of a run, by the names of its steps. Of two with one name, the later counts.</summary>
internal sealed class Transcript
{
    private readonly ConcurrentDictionary<string, StepRecord> _steps = new();
    private readonly ConcurrentDictionary<string, (Func<StepRecord, bool> IsDue, Func<Task> Act)> _cues = new();
    private ExceptionDispatchInfo? _failure;

    public IReadOnlyList<WorkflowResult> Results { get; private set; } = [];

    public WorkflowResult Result => Results[^1];

    public StepRecord this[string step] => _steps[step];

    /// <summary>Acts once, when the condition first holds. The step cannot end until that is done.</summary>
    public void When(string step, Func<StepRecord, bool> isDue, Func<Task> act) => _cues[step] = (isDue, act);

    public void WhenPrinted(string step, string line, Func<Task> act) =>
        When(step, record => record.Output.Contains(line), act);

    public void AssertSucceeded() => Assert.True(
        Results.All(result => result.Status == Status.Success)
            && _steps.Values.All(step => step.State.Status is Status.Success or Status.Skipped),
        ToString());

    public IWorkflowObserver ObserverOf(Workflow workflow)
    {
        foreach (var step in workflow.Steps)
        {
            _steps[step.Name] = new StepRecord();
        }

        return new Observer(this, workflow);
    }

    public void End(IReadOnlyList<WorkflowResult> results)
    {
        Results = results;
        _failure?.Throw();
        Assert.True(_cues.IsEmpty, $"the moment never came in {string.Join(", ", _cues.Keys)}\n{this}");
    }

    public override string ToString() =>
        string.Concat(_steps.Select(step => $"== {step.Key}: {step.Value.State}\n{step.Value.Log}"));

    private void Cue(string step)
    {
        if (!_cues.TryGetValue(step, out var cue) || !cue.IsDue(this[step]) || !_cues.TryRemove(step, out _))
        {
            return;
        }

        try
        {
            Task.Run(cue.Act).GetAwaiter().GetResult();
        }
        catch (Exception error)
        {
            // The runner would take it for the step's own failure.
            _failure ??= ExceptionDispatchInfo.Capture(error);
        }
    }

    private sealed class Observer(Transcript transcript, Workflow workflow) : ICommandObserver
    {
        public void StepChanged(int step, StepState state)
        {
            transcript[NameOf(step)].StepChanged(step, state);
            transcript.Cue(NameOf(step));
        }

        public void StepLogged(int step, ReadOnlySpan<byte> bytes)
        {
            transcript[NameOf(step)].StepLogged(step, bytes);
            transcript.Cue(NameOf(step));
        }

        public void CommandLogged(int step, ReadOnlySpan<byte> bytes)
        {
            transcript[NameOf(step)].CommandLogged(step, bytes);
            transcript.Cue(NameOf(step));
        }

        public void StepProgressed(int step, string? text)
        {
            transcript[NameOf(step)].StepProgressed(step, text);
            transcript.Cue(NameOf(step));
        }

        private string NameOf(int step) => workflow.Steps[step].Name;
    }
}
