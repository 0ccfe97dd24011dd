using Mynah.Kubernetes.Api;
using Mynah.Pipelines.Plans;
using Mynah.Runner;
using Mynah.Runner.Backends;

namespace Mynah.Kubernetes.Steps;

/// <summary>A step in the main container. It cannot be stopped alone, and ends at the latest with the pod.</summary>
internal sealed class RunningCommand : IRunningStep
{
    private readonly CancellationTokenSource _stop = new();
    private readonly Execution _launcher;
    private readonly StepOutput _output;

    public RunningCommand(RunningContainer container, Execution launcher, StepOutput output, TimeProvider clock)
    {
        (_launcher, _output) = (launcher, output);
        container.Lend(output);
        Exit = AwaitEndAsync(container, clock);
    }

    public Task<int> Exit { get; }

    public Task<bool> IsReadyAsync(Readiness readiness, CancellationToken cancel) => Task.FromResult(true);

    public Task<byte[]?> ReadOutputsAsync(int maxBytes, CancellationToken cancel) => Task.FromResult<byte[]?>(null);

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await Exit.SettleAsync();
        await _launcher.DisposeAsync();
        _output.Dispose();
        _stop.Dispose();
    }

    private async Task<int> AwaitEndAsync(RunningContainer container, TimeProvider clock)
    {
        var killed = AwaitKillAsync(clock);
        await Task.WhenAny(_output.Marked, container.Exit, killed);
        return _output.Marked.IsCompleted ? await _output.Marked
            : !container.Exit.IsCompleted ? await killed
            : throw new StepException(
                Fault.Step,
                $"the main container has stopped with exit code {await container.Exit}; it must keep running");
    }

    /// <summary>A step that kills the shell around it leaves no mark. A lost connection means nothing.</summary>
    private async Task<int> AwaitKillAsync(TimeProvider clock)
    {
        var stop = _stop.Token;
        await _launcher.Exit.WaitAsync(stop).SettleAsync();
        var code = _launcher.Exit.IsCompletedSuccessfully ? await _launcher.Exit : 0;
        await Task.Delay(code == 0 ? Timeout.InfiniteTimeSpan : TimeSpan.FromSeconds(10), clock, stop);
        return code;
    }
}
