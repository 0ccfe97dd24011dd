namespace Mynah;

/// <summary>Exponential back-off: the delay after each failure grows from the first delay to the maximum.</summary>
internal sealed record RetryPolicy(TimeSpan FirstDelay, TimeSpan MaxDelay)
{
    public double Factor { get; init; } = 2;

    /// <summary>Scales each delay by a random 0.5 to 1.5, so that many clients do not all retry at once.</summary>
    public bool HasJitter { get; init; }

    /// <summary>The delay after a failure, given the number of consecutive failures before it.</summary>
    public TimeSpan DelayAfter(long earlierFailures)
    {
        var ticks = Math.Min(FirstDelay.Ticks * Math.Pow(Factor, earlierFailures), MaxDelay.Ticks);
        return TimeSpan.FromTicks((long)(HasJitter ? ticks * (0.5 + Random.Shared.NextDouble()) : ticks));
    }

    public Task WaitAsync(long earlierFailures, TimeProvider clock, CancellationToken cancel) =>
        Task.Delay(DelayAfter(earlierFailures), clock, cancel);

    /// <summary>Runs <paramref name="attempt"/> until it succeeds.</summary>
    /// <param name="attempt">Must be safe to repeat.</param>
    /// <param name="shouldRetry">Gets the error and the time since the start. If false, the error is rethrown.</param>
    /// <param name="clock">Measures the delays.</param>
    /// <param name="cancel">Stops the retries.</param>
    public async Task<T> RunAsync<T>(
        Func<Task<T>> attempt,
        Func<Exception, TimeSpan, bool> shouldRetry,
        TimeProvider clock,
        CancellationToken cancel)
    {
        var started = clock.GetTimestamp();
        for (var failures = 0L; ; failures++)
        {
            try
            {
                return await attempt();
            }
            catch (Exception error) when (shouldRetry(error, clock.GetElapsedTime(started)))
            {
                await WaitAsync(failures, clock, cancel);
            }
        }
    }
}
