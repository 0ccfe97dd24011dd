using Mynah.Pipelines.Plans;
using Mynah.Runner.Backends.Preparation;
using Mynah.Runner.Files;
using Mynah.Runner.Logs;

namespace Mynah.Runner.Backends.Docker;

internal sealed class RunningContainer : IRunningStep
{
    private static readonly TimeSpan DrainTimeout = TimeSpan.FromSeconds(3);

    private readonly CancellationTokenSource _stop = new();
    private readonly WorkflowResources _resources;
    private readonly StartedContainer _started;
    private readonly EndMark? _mark;

    public RunningContainer(WorkflowResources resources, StartedContainer started, StepLog log, EndMark? mark)
    {
        _resources = resources;
        _started = started;
        _mark = mark;
        Exit = Task.Run(async () =>
        {
            await started.Attachment.CopyToAsync(log, mark, _stop.Token);
            var code = mark?.ExitCode ?? await started.Container.WaitAsync(_stop.Token);
            var isOutOfMemory = mark?.ExitCode is null
                ? code != 0 && await started.Container.WasOutOfMemoryAsync(_stop.Token)
                : mark.IsOutOfMemory;
            Failure = isOutOfMemory ? resources.Limits.OutOfMemoryFailure(code) : null;
            return code;
        });
    }

    public Task<int> Exit { get; }

    public StepException? Failure { get; private set; }

    public ReadinessProbe? Probe { get; init; }

    /// <summary>Receives the network namespace if the step leaves the namespace unchanged.</summary>
    public NetworkNamespacePool? NamespacePool { get; init; }

    /// <summary>Whether this is the last container, which is removed in parallel with the workflow's network.</summary>
    public bool IsLast { get; init; }

    public Task<bool> IsReadyAsync(Readiness readiness, CancellationToken cancel) =>
        Probe?.TryAsync(readiness, cancel) ?? Task.FromResult(true);

    public Task<byte[]?> ReadOutputsAsync(int maxBytes, CancellationToken cancel) =>
        new ContainerFiles(_resources, _started.Container).ReadFileAsync(StartGate.OutputFile, maxBytes, cancel);

    public async ValueTask DisposeAsync()
    {
        // A cancelled step must have stopped before the next step starts. A finished step is removed in the background.
        var hasEnded = Exit.IsCompletedSuccessfully;
        if (!hasEnded)
        {
            await _started.Container.RemoveAsync().IgnoreErrorsAsync();
            _stop.CancelAfter(DrainTimeout);
            await Exit.IgnoreErrorsAsync();
        }

        if (NamespacePool is not null && hasEnded && _mark is { IsNetworkClean: true })
        {
            NamespacePool.Keep(_started);
        }
        else if (IsLast)
        {
            _started.Detach();
        }
        else
        {
            _started.Discard();
        }

        Probe?.Dispose();
        _stop.Dispose();
    }
}
