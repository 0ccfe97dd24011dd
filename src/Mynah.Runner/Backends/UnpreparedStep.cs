namespace Mynah.Runner.Backends;

/// <summary>A step that needs no preparation, and does all of its work on release.</summary>
internal sealed class UnpreparedStep(Func<StepStart, CancellationToken, Task<IRunningStep>> release) : IPreparedStep
{
    public Task<IRunningStep> ReleaseAsync(StepStart start, CancellationToken cancel) => release(start, cancel);

    public ValueTask DisposeAsync() => ValueTask.CompletedTask;
}
