using Mynah.Server.Directory.Repositories;
using Mynah.Server.Runs.Creation;

namespace Mynah.Server.Triggers.Cron;

/// <summary>
/// Starts the cron jobs that are due. A tick is claimed in the transaction that stores its pipeline, so the tick fires
/// once even with several servers or after a crash.
/// </summary>
internal sealed class CronTicker(
    JobServices services,
    Database database,
    CronRequests requests,
    PipelineCreator creator,
    ILogger<CronTicker> log) : BackgroundJob(services, Topic.Schedule)
{
    private const int AtOnce = 4;

    // The wait is limited because the clock may be set, or the machine suspended, in the meantime.
    private static readonly TimeSpan MaxWait = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan ZoneRetry = TimeSpan.FromHours(1);

    // As in Unix cron, a clock that goes back by more than this was wrong before, so jobs may run again.
    private static readonly TimeSpan LargestAdjustment = TimeSpan.FromHours(3);

    private long _lastRun = long.MaxValue;

    public override async Task<TimeSpan> RunOnceAsync(CancellationToken cancel)
    {
        var now = database.Now;
        if (now < _lastRun)
        {
            await RescheduleAsync(DateTimeOffset.FromUnixTimeMilliseconds(now));
        }

        _lastRun = now;
        var due = await database.ReadAsync(db => db.QueryAsync<CronJob>(
            "SELECT * FROM cron_jobs WHERE next_run <= @Now ORDER BY next_run LIMIT @count",
            new { database.Now, count = AtOnce }));
        await Task.WhenAll(due.Select(job => TickAsync(job, cancel)));

        var next = await database.ReadAsync(db => db.ExecuteScalarAsync<long?>("SELECT MIN(next_run) FROM cron_jobs"));
        var wait = next - database.Now ?? long.MaxValue;
        return TimeSpan.FromMilliseconds(Math.Clamp(wait, 0, (long)MaxWait.TotalMilliseconds));
    }

    /// <summary>Moves jobs' next runs earlier after the clock was, or may have been, set back.</summary>
    private async Task RescheduleAsync(DateTimeOffset now)
    {
        var jobs = await database.ReadAsync(db => db.QueryAsync<CronJob>(
            "SELECT * FROM cron_jobs WHERE next_run > @now",
            new { now = now.ToUnixTimeMilliseconds() }));
        foreach (var job in jobs)
        {
            if (EarlierTick(job, now) is { } next)
            {
                await database.WriteAsync(transaction => transaction.Db.ExecuteAsync(
                    "UPDATE cron_jobs SET next_run = @next WHERE id = @Id AND next_run = @NextRun",
                    new { job.Id, job.NextRun, next = next.ToUnixTimeMilliseconds() }));
            }
        }
    }

    private static DateTimeOffset? EarlierTick(CronJob job, DateTimeOffset now)
    {
        var planned = DateTimeOffset.FromUnixTimeMilliseconds(job.NextRun!.Value);
        if (!job.ReadSchedule().IsGood(out var schedule, out _) || schedule.Next(now, now) is not { } next)
        {
            return null;
        }

        // A nightly job that has just run does not run again because the clock went back an hour.
        var hasJustRun = job.LastRun >= next.ToUnixTimeMilliseconds()
            && job.LastRun <= (now + LargestAdjustment).ToUnixTimeMilliseconds()
            && schedule.Next(next, next) >= planned;
        return next < planned && !hasJustRun ? next : null;
    }

    private async Task TickAsync(CronJob job, CancellationToken cancel)
    {
        var now = DateTimeOffset.FromUnixTimeMilliseconds(database.Now);
        if (!job.ReadSchedule().IsGood(out var schedule, out var problem))
        {
            await PassAsync(job, (now + ZoneRetry).ToUnixTimeMilliseconds(), problem.Message);
            return;
        }

        // Counting from now merges all missed ticks into this one.
        var next = schedule.Next(now, DateTimeOffset.FromUnixTimeMilliseconds(job.NextRun!.Value))
            ?.ToUnixTimeMilliseconds();
        try
        {
            await StartAsync(job, next, cancel);
        }
        catch (TickTakenException)
        {
            // The server that claimed the tick starts the pipeline.
        }
        catch (DomainException refusal)
        {
            await PassAsync(job, next, refusal.Message);
        }
        catch (Exception error) when (!cancel.IsCancellationRequested && !IsWorthRetrying(error))
        {
            log.Failed($"cron job {job.Id}", error);
            await PassAsync(job, next, "the server failed; its log says why");
        }
    }

    private async Task StartAsync(CronJob job, long? next, CancellationToken cancel)
    {
        var repository = await database.ReadAsync(db => db.FindRepositoryAsync(job.RepositoryId));
        if (repository is not { IsActive: true })
        {
            throw Errors.Invalid("the repository is switched off");
        }

        async Task ClaimAsync(Transaction transaction)
        {
            if (!await CronQueries.ClaimTickAsync(transaction, job, next, error: null))
            {
                throw new TickTakenException();
            }
        }

        var request = await requests.ForAsync(repository, job, cancel) with { InSameTransaction = ClaimAsync };
        var (pipeline, notes) = await creator.CreateAsync(request, cancel);
        await database.WriteAsync(transaction => transaction.Db.ExecuteAsync(
            "UPDATE cron_jobs SET last_pipeline = @number, last_error = @error WHERE id = @Id",
            new { job.Id, number = pipeline?.Number, error = pipeline is null ? string.Join('\n', notes) : null }));
    }

    /// <summary>
    /// True for transient errors, such as a full disk or a pipeline number that another server took. The tick then
    /// stays due.
    /// </summary>
    private static bool IsWorthRetrying(Exception error) => Database.IsTransient(error) || Database.IsDuplicate(error);

    /// <summary>Consumes the tick without a pipeline, so a job that cannot start waits for its next tick.</summary>
    private Task<bool> PassAsync(CronJob job, long? next, string why) =>
        database.WriteAsync(transaction => CronQueries.ClaimTickAsync(transaction, job, next, why));

    private sealed class TickTakenException : Exception;
}
