using System.Collections.Concurrent;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Scheduling;
using Mynah.Runner.Backends;
using Mynah.Runner.Logs;

namespace Mynah.Runner.Workflows;

/// <summary>Tracks the steps that keep running beside later steps until the workflow ends.</summary>
internal sealed class DetachedSteps(IWorkflowObserver observer, TimeProvider clock)
{
    private static readonly RetryPolicy Polling =
        new(TimeSpan.FromMilliseconds(50), TimeSpan.FromMilliseconds(500)) { Factor = 1.3 };

    private readonly TaskCompletionSource _stop = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly ConcurrentQueue<Task> _watchers = new();

    /// <summary>Waits until the step is ready, and then tracks it. Stops the step if it never becomes ready.</summary>
    public async Task<StepState> AdoptAsync(
        int id,
        Step step,
        IRunningStep running,
        StepLog log,
        CancellationToken cancel)
    {
        try
        {
            if (step.Action is RunContainer { Ready: { } readiness })
            {
                await AwaitReadyAsync(running, readiness, log, cancel);
            }
        }
        catch
        {
            await running.DisposeAsync();
            throw;
        }

        // The setup step succeeds once the main container runs. A service stays "running" until it exits.
        var isSetup = step.Action is StartMain;
        _watchers.Enqueue(WatchAsync(running, log, state =>
        {
            if (!isSetup)
            {
                observer.StepChanged(id, state);
            }
        }));
        return isSetup ? StepState.Exited(0) : new StepState(Status.Running);
    }

    public Task StopAsync()
    {
        _stop.TrySetResult();
        return Task.WhenAll(_watchers);
    }

    /// <summary>Reports a service's final state. A service that exits by itself does not fail the workflow.</summary>
    private async Task WatchAsync(IRunningStep running, StepLog log, Action<StepState> report)
    {
        await Task.WhenAny(running.Exit, _stop.Task);
        var state = running.Exit switch
        {
            // Ignore an exit during shutdown: the service may have stopped with the container whose network it shares.
            _ when _stop.Task.IsCompleted => new StepState(Status.Success),
            { IsCompletedSuccessfully: true } exit => Failures.StateOf(running, await exit, log),
            { Exception.InnerException: { } error } => StepState.Failed(Fault.System, error.Message),
            _ => new StepState(Status.Success),
        };
        await running.DisposeAsync();
        report(state);
    }

    private async Task AwaitReadyAsync(IRunningStep running, Readiness readiness, StepLog log, CancellationToken cancel)
    {
        var awaited = readiness switch
        {
            { Port: { } port } => $"port {port}",
            { Command: { } command } => $"\"{command}\" to succeed",
            _ => "the image's health check",
        };
        using var deadline = new Deadline(clock, cancel).Start(readiness.Timeout);
        log.Progress($"waiting for {awaited}");
        try
        {
            for (var polls = 0; !await IsReadyAsync(running, readiness, deadline.Token); polls++)
            {
                await Polling.WaitAsync(polls, clock, deadline.Token);
            }
        }
        catch (OperationCanceledException) when (deadline.HasExpired)
        {
            throw new StepException(
                Fault.Step,
                $"not ready after {Failures.Show(readiness.Timeout)} of waiting for {awaited}");
        }
        finally
        {
            log.Progress(null);
        }
    }

    private async Task<bool> IsReadyAsync(IRunningStep running, Readiness readiness, CancellationToken cancel)
    {
        try
        {
            if (!running.Exit.IsCompleted)
            {
                return await running.IsReadyAsync(readiness, cancel);
            }
        }
        catch (StepException error) when (error.Fault == Fault.System)
        {
            // A check fails if the container has just stopped. In that case, report the container's exit instead.
            if (await Task.WhenAny(running.Exit, Task.Delay(TimeSpan.FromSeconds(3), clock, cancel)) != running.Exit)
            {
                throw;
            }
        }

        var code = await running.Exit;
        throw running.Failure ?? new StepException(Fault.Step, $"exited with code {code} before it was ready");
    }
}
