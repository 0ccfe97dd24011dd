using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Reports;
using Mynah.Pipelines.Scheduling;
using Mynah.Runner.Backends;
using Mynah.Runner.Logs;
using Mynah.Runner.Outputs;
using Mynah.Runner.Reports;

namespace Mynah.Runner.Workflows;

/// <summary>Runs the steps of one workflow, each with its timeout and its retries.</summary>
internal sealed class StepRunner(
    RunnerContext context,
    WorkflowJob job,
    ISandbox sandbox,
    Variables variables,
    IWorkflowObserver observer) : IAsyncDisposable
{
    // Each prepared step costs a running container.
    private const int MaxPrepared = 8;

    private readonly Dictionary<int, IPreparedStep> _prepared = [];
    private readonly List<Task> _discarded = [];
    private readonly DetachedSteps _detached = new(observer, context.Clock);

    /// <summary>Prepares the upcoming steps, and discards prepared steps that are no longer upcoming.</summary>
    public void Prepare(IReadOnlyList<int> upcoming)
    {
        foreach (var step in _prepared.Keys.Except(upcoming).ToList())
        {
            _prepared.Remove(step, out var prepared);
            _discarded.Add(prepared!.DisposeAsync().AsTask());
        }

        foreach (var step in upcoming.Where(step => !BuiltInSteps.Handles(job.Workflow.Steps[step])))
        {
            if (_prepared.Count < MaxPrepared && !_prepared.ContainsKey(step))
            {
                _prepared[step] = sandbox.Prepare(step);
            }
        }
    }

    /// <summary>Returns the final state, or <see cref="Status.Running"/> for a detached step that is ready.</summary>
    public Task<StepState> RunAsync(StepDecision decision, CancellationToken cancel)
    {
        _prepared.Remove(decision.Step, out var prepared);
        return Task.Run(() => RetryAsync(decision, prepared, cancel), CancellationToken.None);
    }

    public async ValueTask DisposeAsync()
    {
        Prepare([]);
        await Task.WhenAll([.. _discarded, _detached.StopAsync()]);
    }

    private async Task<StepState> RetryAsync(StepDecision decision, IPreparedStep? prepared, CancellationToken cancel)
    {
        var step = job.Workflow.Steps[decision.Step];
        var log = new StepLog(decision.Step, job.Pipeline.Secrets, observer);
        var state = await TryAsync(decision, prepared, log, cancel);
        for (var retry = 1; retry <= step.Retries && state.Status == Status.Failure; retry++)
        {
            var how = state.ExitCode is { } code ? $"Exit code {code}" : "Failed";
            log.Note($"{how}; starting attempt {retry + 1} of {step.Retries + 1}");
            state = await TryAsync(decision, prepared: null, log, cancel);
        }

        if (step.TestReports.Count > 0 && state.Status != Status.Killed)
        {
            state = state with { Tests = await ReadReportsAsync(step, log, cancel) };
        }

        if (state.Status == Status.Failure && step.OnFailure != FailurePolicy.Ignore && !BuiltInSteps.Handles(step))
        {
            await DebugAsync(decision, log, cancel);
        }

        return state;
    }

    private async Task<StepState> TryAsync(
        StepDecision decision,
        IPreparedStep? prepared,
        StepLog log,
        CancellationToken cancel)
    {
        var step = job.Workflow.Steps[decision.Step];
        using var deadline = new Deadline(context.Clock, cancel).Start(step.Timeout);
        try
        {
            if (BuiltInSteps.Handles(step))
            {
                var start = await StartAsync(decision, log, deadline.Token);
                await new BuiltInSteps(job, context).RunAsync(decision.Step, sandbox.Files, start, deadline.Token);
                return StepState.Exited(0);
            }

            await using var released = prepared ?? sandbox.Prepare(decision.Step);
            var running = await released.ReleaseAsync(await StartAsync(decision, log, deadline.Token), deadline.Token);
            return await FollowAsync(decision.Step, running, log, deadline.Token);
        }
        catch (Exception error) when (deadline.Token.IsCancellationRequested && IsStop(error))
        {
            return deadline.HasExpired
                ? Fail(log, Fault.Step, $"timed out after {Failures.Show(step.Timeout!.Value)}")
                : new StepState(Status.Killed);
        }
        catch (Exception error) when (Failures.Explain(error) is { } failure)
        {
            return Fail(log, failure.Fault, failure.Message);
        }
    }

    private async Task<StepState> FollowAsync(int id, IRunningStep running, StepLog log, CancellationToken cancel)
    {
        var step = job.Workflow.Steps[id];
        if (step.IsDetached())
        {
            return await _detached.AdoptAsync(id, step, running, log, cancel);
        }

        await using (running)
        {
            var code = await running.Exit.WaitAsync(cancel);
            if (job.CollectsOutputs)
            {
                // Record a missing file as no outputs, so that an earlier attempt's outputs are cleared.
                var outputs = await running.ReadOutputsAsync(OutputFile.MaxBytes, cancel);
                variables.AddOutputs(id, OutputFile.Parse(outputs ?? []));
            }

            return Failures.StateOf(running, code, log);
        }
    }

    private async Task<TestReport?> ReadReportsAsync(Step step, StepLog log, CancellationToken cancel)
    {
        try
        {
            return await TestReports.CollectAsync(sandbox.Files, step.TestReports, log, cancel);
        }
        catch (Exception error) when (IsStop(error))
        {
            log.Note($"warning: the test reports cannot be read: {error.Message}");
            return null;
        }
    }

    private async Task DebugAsync(StepDecision decision, StepLog log, CancellationToken cancel)
    {
        try
        {
            var failed = new FailedStep(
                decision.Step,
                async terminal =>
                {
                    var start = await StartAsync(decision, log, cancel);
                    await sandbox.OpenShellAsync(decision.Step, start, terminal, cancel);
                });
            await (job.Debug?.Invoke(failed, cancel) ?? Task.CompletedTask);
        }
        catch (Exception error) when (IsStop(error))
        {
            log.Note($"No shell could be opened: {error.Message}");
        }
    }

    private async Task<StepStart> StartAsync(StepDecision decision, StepLog log, CancellationToken cancel) =>
        new(await variables.ForAsync(decision, sandbox.PathsOf(decision.Step), cancel), log);

    /// <summary>Includes other errors too, because a cancelled call may surface as a broken stream.</summary>
    private static bool IsStop(Exception error) =>
        error is OperationCanceledException || Failures.Explain(error) is not null;

    private static StepState Fail(StepLog log, Fault fault, string reason)
    {
        log.Note($"error: {reason}");
        return StepState.Failed(fault, log.Mask(reason));
    }
}
