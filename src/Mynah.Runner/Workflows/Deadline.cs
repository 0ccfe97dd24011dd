namespace Mynah.Runner.Workflows;

/// <summary>A token that is cancelled with another, or when its time is up, and that knows which it was.</summary>
internal sealed class Deadline : IDisposable
{
    // A timer cannot be set for longer, and nothing runs that long.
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

    /// <summary>Only the first call counts. With no limit it never expires.</summary>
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
