namespace Mynah.Runner.Workflows;

/// <summary>Adds a timeout to a cancellation token, and tells a timeout from a cancellation.</summary>
internal sealed class Deadline : IDisposable
{
    // Close to a timer's maximum. Longer timeouts are treated as unlimited.
    private static readonly TimeSpan MaxTimeout = TimeSpan.FromDays(45);

    private readonly CancellationTokenSource _timer;
    private readonly CancellationTokenSource _either;
    private readonly CancellationToken _outer;
    private bool _isStarted;

    public Deadline(TimeProvider clock, CancellationToken outer)
    {
        _outer = outer;
        _timer = new CancellationTokenSource(Timeout.InfiniteTimeSpan, clock);
        _either = CancellationTokenSource.CreateLinkedTokenSource(outer, _timer.Token);
    }

    public CancellationToken Token => _either.Token;

    public bool HasExpired => _timer.IsCancellationRequested && !_outer.IsCancellationRequested;

    /// <summary>Starts the timeout. Later calls are ignored. A null limit never expires.</summary>
    public Deadline Start(TimeSpan? limit)
    {
        if (!_isStarted && limit < MaxTimeout)
        {
            _timer.CancelAfter(limit.Value);
        }

        _isStarted = true;
        return this;
    }

    public void Dispose()
    {
        _either.Dispose();
        _timer.Dispose();
    }
}
