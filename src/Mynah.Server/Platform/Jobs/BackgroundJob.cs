using Microsoft.Extensions.Hosting;

namespace Mynah.Server.Platform.Jobs;

/// <summary>A recurring background job. A failed run is logged and retried.</summary>
/// <param name="services">For the signals, the log and the server's lifetime.</param>
/// <param name="topic">A notice of this topic starts the next run at once.</param>
internal abstract class BackgroundJob(JobServices services, Topic? topic = null) : BackgroundService
{
    private static readonly TimeSpan RetryPause = TimeSpan.FromSeconds(2);

    // Timers are limited to 49 days, and the system time may change during a pause.
    private static readonly TimeSpan MaxPause = TimeSpan.FromDays(1);

    /// <summary>With several servers, a job that has a topic also runs this often, in case a notice was lost.</summary>
    protected virtual TimeSpan SlowPoll => TimeSpan.FromMinutes(1);

    /// <summary>Runs the job once, and returns how long the next run can wait.</summary>
    public abstract Task<TimeSpan> RunOnceAsync(CancellationToken cancel);

    protected sealed override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var notices = topic is { } wanted ? services.Signals.Subscribe(wanted) : new Subscription(_ => { });
        await services.Started.Task.WaitAsync(stoppingToken);
        while (true)
        {
            try
            {
                await notices.WaitAsync(Bounded(await RunOnceAsync(stoppingToken)), stoppingToken);
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                services.Log.Failed(GetType().Name, error);
                await Task.Delay(RetryPause, stoppingToken);
            }
        }
    }

    private TimeSpan Bounded(TimeSpan pause)
    {
        var longest = topic is not null && services.Database.IsShared ? SlowPoll : MaxPause;
        return pause == Timeout.InfiniteTimeSpan
            ? longest
            : TimeSpan.FromTicks(Math.Clamp(pause.Ticks, 0, longest.Ticks));
    }
}

internal sealed record JobServices(Signals Signals, Database Database, ILogger<BackgroundJob> Log)
{
    /// <summary>Completes when the server is listening. Jobs wait for this, since pipelines need the address.</summary>
    public TaskCompletionSource Started { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
}
