namespace Mynah.Runner.Backends.Preparation;

/// <summary>Starts a container in the background, and holds it until its step takes it or is dropped.</summary>
/// <typeparam name="T">The backend's handle for a started container.</typeparam>
internal sealed class EarlyStart<T> : IAsyncDisposable
    where T : class
{
    // Creating a container is CPU-heavy, so the step that is due now gets a head start.
    private static readonly TimeSpan StartDelay = TimeSpan.FromMilliseconds(20);
    private static readonly Task<T?> None = Task.FromResult<T?>(null);

    private readonly CancellationTokenSource _isDue = new();
    private readonly Action<T> _discard;
    private Task<T?> _container;

    /// <param name="start">Starts the container. Null, or a null result, means that the step starts late.</param>
    /// <param name="discard">Removes a container that no step will use.</param>
    public EarlyStart(Func<CancellationToken, Task<T?>>? start, Action<T> discard)
    {
        _discard = discard;
        _container = start is null ? None : StartAsync(start, _isDue.Token);
    }

    /// <summary>Cancels the token passed to the start function, so that a step that is due does not wait.</summary>
    public void MarkDue() => _isDue.Cancel();

    /// <summary>Returns the container if it is usable. Otherwise discards it and returns null.</summary>
    public async Task<T?> TakeAsync(Func<T, Task<bool>> isUsable)
    {
        var isWanted = await _container is { } candidate && await isUsable(candidate);
        var taken = await Interlocked.Exchange(ref _container, None);
        if (isWanted || taken is null)
        {
            return taken;
        }

        _discard(taken);
        return null;
    }

    public async ValueTask DisposeAsync()
    {
        MarkDue();
        await TakeAsync(_ => Task.FromResult(false));
        _isDue.Dispose();
    }

    private static async Task<T?> StartAsync(Func<CancellationToken, Task<T?>> start, CancellationToken isDue)
    {
        try
        {
            await Task.Delay(StartDelay, isDue);
            return await start(isDue);
        }
        catch (Exception error) when (error is StepException or OperationCanceledException)
        {
            // The late start hits the same error, and has a log to report it in.
            return null;
        }
    }
}
