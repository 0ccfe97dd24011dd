using Mynah.Kubernetes.Api;
using Mynah.Runner;
using Mynah.Runner.Backends;

namespace Mynah.Kubernetes.Steps;

/// <summary>A step in the main container. It cannot be stopped separately, only with the pod.</summary>
internal sealed class RunningCommand : IRunningStep
{
    private readonly CancellationTokenSource _stop = new();
    private readonly PodExec _launcher;
    private readonly StepOutput _output;
    private readonly OutputFollower? _follower;
    private readonly Task<int> _unmarked;

    /// <param name="container">The main container.</param>
    /// <param name="launcher">The shell that started the step.</param>
    /// <param name="output">Receives the step's output.</param>
    /// <param name="spool">Reads the step's output. Null if the output comes from the container's log.</param>
    /// <param name="clock">Measures retry delays.</param>
    public RunningCommand(
        RunningContainer container,
        PodExec launcher,
        StepOutput output,
        IOutputReader? spool,
        TimeProvider clock)
    {
        (_launcher, _output) = (launcher, output);

        // Every read error is retried: a lasting failure also ends the pod, and the pod's status gives the reason.
        _follower = spool is null ? null : new OutputFollower(spool, output)
        {
            HasExited = () => launcher.Exit.IsCompletedSuccessfully,
            PauseAsync = () => Task.Delay(Cluster.Retry.FirstDelay, clock, _stop.Token),
        };
        _unmarked = _follower is null ? AwaitKillAsync(clock) : FollowAsync(_follower);
        Exit = AwaitEndAsync(container);
    }

    public Task<int> Exit { get; }

    public StepException? Failure { get; private set; }

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await Task.WhenAll(Exit, _unmarked).IgnoreErrorsAsync();
        if (_follower is not null && !_output.HasEnded)
        {
            await _follower.DrainAsync();
        }

        await _launcher.DisposeAsync();
        _output.Dispose();
        _stop.Dispose();
    }

    private async Task<int> AwaitEndAsync(RunningContainer container)
    {
        await Task.WhenAny(_output.MarkedExitCode, container.Exit, _unmarked);
        if (_output.HasEnded)
        {
            var marked = await _output.MarkedExitCode;
            Failure = _output.IsOutOfMemory ? container.OutOfMemoryFailure(marked) : null;
            return marked;
        }

        if (!container.Exit.IsCompleted)
        {
            return await _unmarked;
        }

        var code = await container.Exit;
        Failure = container.Failure ?? throw new StepException(
            Fault.Step,
            $"the main container has stopped with exit code {code}; it must keep running");
        return code;
    }

    /// <summary>The result is used only if there is no end mark, because the step killed its wrapper shell.</summary>
    private async Task<int> FollowAsync(OutputFollower follower)
    {
        await follower.FollowAsync(_stop.Token);
        return OutOfMemory.Killed;
    }

    /// <summary>Detects a step that killed its wrapper shell, leaving no end mark. Ignores lost connections.</summary>
    private async Task<int> AwaitKillAsync(TimeProvider clock)
    {
        var stop = _stop.Token;
        await _launcher.Exit.WaitAsync(stop).IgnoreErrorsAsync();
        var code = _launcher.Exit.IsCompletedSuccessfully ? await _launcher.Exit : 0;
        await Task.Delay(code == 0 ? Timeout.InfiniteTimeSpan : TimeSpan.FromSeconds(10), clock, stop);
        return code;
    }
}
