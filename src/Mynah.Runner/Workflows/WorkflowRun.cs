using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Scheduling;

namespace Mynah.Runner.Workflows;

/// <summary>Starts a workflow's steps as the scheduler decides, and prepares the upcoming steps.</summary>
internal sealed class WorkflowRun(Workflow workflow, StepRunner runner, IWorkflowObserver observer, TimeProvider clock)
{
    private readonly StepProgress[] _progress = new StepProgress[workflow.Steps.Count];
    private readonly Dictionary<Task<StepState>, int> _running = [];
    private Fault? _fault;
    private bool _cancelsPipeline;
    private bool _hasTimedOut;

    public async Task<WorkflowResult> RunAsync(CancellationToken cancel)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        using var deadline = new Deadline(clock, stop.Token);
        try
        {
            for (ScheduleSteps(deadline); _running.Count > 0; ScheduleSteps(deadline))
            {
                var ended = await Task.WhenAny(_running.Keys);
                _running.Remove(ended, out var step);
                Record(step, await ended, deadline);
                if (_cancelsPipeline)
                {
                    await stop.CancelAsync();
                }
            }
        }
        finally
        {
            // Steps are still running only after an exception. They must not outlive the sandbox.
            if (_running.Count > 0)
            {
                await stop.CancelAsync();
                await Task.WhenAll(_running.Keys).IgnoreErrorsAsync();
            }
        }

        return BuildResult(deadline);
    }

    private void ScheduleSteps(Deadline deadline)
    {
        while (!deadline.Token.IsCancellationRequested
            && StepScheduler.Next(workflow.Steps, _progress) is [_, ..] decisions)
        {
            foreach (var decision in decisions)
            {
                Apply(decision, deadline);
            }
        }

        if (!deadline.Token.IsCancellationRequested)
        {
            runner.Prepare(StepScheduler.Upcoming(workflow.Steps, _progress));
        }
    }

    private void Apply(StepDecision decision, Deadline deadline)
    {
        if (decision.Skip is { } skip)
        {
            _progress[decision.Step] = new StepProgress(Status.Skipped, decision.SeesFailure);
            observer.StepChanged(decision.Step, new StepState(Status.Skipped) { Reason = skip.Reason });
            return;
        }

        if (workflow.Steps[decision.Step].Role is not (StepRole.Setup or StepRole.Service))
        {
            deadline.Start(workflow.Timeout);
        }

        _progress[decision.Step] = new StepProgress(Status.Running, decision.SeesFailure);
        observer.StepChanged(decision.Step, new StepState(Status.Running));
        _running[runner.RunAsync(decision, deadline.Token)] = decision.Step;
    }

    private void Record(int id, StepState state, Deadline deadline)
    {
        var step = workflow.Steps[id];
        if (state.Status == Status.Killed && deadline.HasExpired)
        {
            state = StepState.Failed(Fault.Step, TimeoutReason);
            _hasTimedOut = true;
        }

        if (state.Status == Status.Failure && step.OnFailure != FailurePolicy.Ignore)
        {
            _fault = _fault == Fault.Step ? _fault : state.Fault;
            _cancelsPipeline |= step.OnFailure == FailurePolicy.Cancel;
        }

        // A detached step keeps running and reports its own end, but counts as successful for later steps.
        _progress[id] = _progress[id] with { Status = state.Status == Status.Running ? Status.Success : state.Status };
        if (state.Status != Status.Running)
        {
            observer.StepChanged(id, state);
        }
    }

    private string TimeoutReason => $"the workflow timed out after {Failures.Show(workflow.Timeout!.Value)}";

    private WorkflowResult BuildResult(Deadline deadline)
    {
        var isCutShort = _progress.Any(step => step.Status is Status.Pending or Status.Killed);
        for (var id = 0; id < _progress.Length; id++)
        {
            if (_progress[id].Status == Status.Pending)
            {
                var reason = workflow.Steps[id].Skip?.Reason ?? (deadline.HasExpired ? TimeoutReason : "cancelled");
                observer.StepChanged(id, new StepState(Status.Skipped) { Reason = reason });
            }
        }

        if (_hasTimedOut || (deadline.HasExpired && isCutShort))
        {
            return new WorkflowResult(Status.Failure) { Fault = Fault.Step, Reason = TimeoutReason };
        }

        return StepScheduler.HasFailed(workflow.Steps, _progress)
            ? new WorkflowResult(Status.Failure) { Fault = _fault, CancelsPipeline = _cancelsPipeline }
            : new WorkflowResult(isCutShort ? Status.Killed : Status.Success);
    }
}
