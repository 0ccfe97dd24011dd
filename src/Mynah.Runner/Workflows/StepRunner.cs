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
    // Each prepared step is a running container.
    private const int MaxPrepared = 8;

    private readonly Dictionary<int, IPreparedStep> _prepared = [];
    private readonly List<Task> _discarded = [];
    private readonly DetachedSteps _detached = new(observer, context.Clock);

    /// <summary>Prepares these steps, and drops those that are no longer expected.</summary>
    public void Prepare(IReadOnlyList<int> upcoming)
    {
        foreach (var step in _prepared.Keys.Except(upcoming).ToList())
        {
            _prepared.Remove(step, out var prepared);
            _discarded.Add(prepared!.DisposeAsync().AsTask());
        }

        foreach (var step in upcoming.Where(step => !Transfers.Handles(job.Workflow.Steps[step])))
        {
            if (_prepared.Count < MaxPrepared && !_prepared.ContainsKey(step))
            {
                _prepared[step] = sandbox.Prepare(step);
            }
        }
    }

    /// <summary>The step's last state, or <see cref="Status.Running"/> for a detached step that is ready.</summary>
    public Task<StepState> RunAsync(StepDecision turn, CancellationToken cancel)
    {
        _prepared.Remove(turn.Step, out var prepared);
        return Task.Run(() => RetryAsync(turn, prepared, cancel), CancellationToken.None);
    }

    public async ValueTask DisposeAsync()
    {
        Prepare([]);
        await Task.WhenAll([.. _discarded, _detached.StopAsync()]);
    }

    private async Task<StepState> RetryAsync(StepDecision turn, IPreparedStep? prepared, CancellationToken cancel)
    {
        var step = job.Workflow.Steps[turn.Step];
        var log = new StepLog(turn.Step, job.Pipeline.Secrets, observer);
        var state = await TryAsync(turn, prepared, log, cancel);
        for (var retry = 1; retry <= step.Retries && state.Status == Status.Failure; retry++)
        {
            var how = state.ExitCode is { } code ? $"Exit code {code}" : "Failed";
            log.Note($"{how}; starting attempt {retry + 1} of {step.Retries + 1}");
            state = await TryAsync(turn, prepared: null, log, cancel);
        }

        if (step.TestReports.Count > 0 && state.Status != Status.Killed)
        {
            state = state with { Tests = await ReadReportsAsync(step, log, cancel) };
        }

        if (state.Status == Status.Failure && step.OnFailure != FailurePolicy.Ignore && !Transfers.Handles(step))
        {
            await DebugAsync(turn, log, cancel);
        }

        return state;
    }

    private async Task<StepState> TryAsync(
        StepDecision turn,
        IPreparedStep? prepared,
        StepLog log,
        CancellationToken cancel)
    {
        var step = job.Workflow.Steps[turn.Step];
        using var deadline = new Deadline(context.Clock, cancel).Start(step.Timeout);
        try
        {
            if (Transfers.Handles(step))
            {
                var start = await StartAsync(turn, log, deadline.Token);
                await new Transfers(job, context).RunAsync(turn.Step, sandbox.Files, start, deadline.Token);
                return StepState.Exited(0);
            }

            await using var released = prepared ?? sandbox.Prepare(turn.Step);
            var running = await released.ReleaseAsync(await StartAsync(turn, log, deadline.Token), deadline.Token);
            return await FollowAsync(turn.Step, running, log, deadline.Token);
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
        if (step.Action is StartMain or RunContainer { Detach: true })
        {
            return await _detached.AdoptAsync(id, step, running, log, cancel);
        }

        await using (running)
        {
            var code = await running.Exit.WaitAsync(cancel);
            if (job.CollectsOutputs)
            {
                // No file also counts, or an earlier attempt's outputs would stand.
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

    private async Task DebugAsync(StepDecision turn, StepLog log, CancellationToken cancel)
    {
        try
        {
            var failed = new FailedStep(
                turn.Step,
                async terminal =>
                    await sandbox.OpenShellAsync(turn.Step, await StartAsync(turn, log, cancel), terminal, cancel));
            await (job.Debug?.Invoke(failed, cancel) ?? Task.CompletedTask);
        }
        catch (Exception error) when (IsStop(error))
        {
            log.Note($"No shell could be opened: {error.Message}");
        }
    }

    private async Task<StepStart> StartAsync(StepDecision turn, StepLog log, CancellationToken cancel) =>
        new(await variables.ForAsync(turn, sandbox.PathsOf(turn.Step), cancel), log);

    /// <summary>A cancelled call may also show as a broken stream.</summary>
    private static bool IsStop(Exception error) =>
        error is OperationCanceledException || Failures.Explain(error) is not null;

    private static StepState Fail(StepLog log, Fault fault, string reason)
    {
        log.Note($"error: {reason}");
        return StepState.Failed(fault, log.Mask(reason));
    }
}
