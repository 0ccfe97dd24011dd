namespace Mynah.Runner.Backends;

/// <summary>A step for which nothing can be done ahead of its turn.</summary>
internal sealed class UnpreparedStep(Func<StepStart, CancellationToken, Task<IRunningStep>> release) : IPreparedStep
{
    public Task<IRunningStep> ReleaseAsync(StepStart start, CancellationToken cancel) => release(start, cancel);

    public ValueTask DisposeAsync() => ValueTask.CompletedTask;
}
