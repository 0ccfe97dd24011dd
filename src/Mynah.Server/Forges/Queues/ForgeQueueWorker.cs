using System.Collections.Concurrent;
using Mynah.Pipelines.Diagnostics;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Forges.Calls;

namespace Mynah.Server.Forges.Queues;

/// <summary>
/// Processes the queues of one kind, each in order and several at once. A queue that fails is retried for ever with a
/// growing delay, and blocks no other queue.
/// </summary>
internal abstract class ForgeQueueWorker(JobServices services, Database database, Topic topic, string kind)
    : BackgroundJob(services, topic)
{
    private const int MaxParallel = 8;

    private static readonly RetryPolicy Retry = new(TimeSpan.FromSeconds(1), TimeSpan.FromMinutes(5));

    private readonly JobServices _services = services;
    private readonly Topic _topic = topic;
    private readonly ConcurrentDictionary<Task, bool> _running = new();

    protected Database Database => database;

    protected ILogger Log => _services.Log;

    public sealed override async Task<TimeSpan> RunOnceAsync(CancellationToken cancel)
    {
        while (_running.Count < MaxParallel)
        {
            var next = await database.ReadAsync(db => db.QueryFirstOrDefaultAsync<NextQueue>(
                """
                SELECT repository_id, CASE WHEN lease_end > due THEN lease_end ELSE due END AS start
                FROM forge_backlogs WHERE kind = @kind AND due IS NOT NULL ORDER BY start LIMIT 1
                """,
                new { kind }));
            if (next is null || next.Start > database.Now)
            {
                return next is null
                    ? Timeout.InfiniteTimeSpan
                    : TimeSpan.FromMilliseconds(Math.Max(next.Start - database.Now, 0));
            }

            if (await ClaimAsync(next.RepositoryId) is { } queue)
            {
                var work = Task.Run(() => HoldAsync(queue, cancel), CancellationToken.None);
                _running[work] = true;
                _ = work.ContinueWith(Forget, TaskScheduler.Default);
            }
        }

        return Timeout.InfiniteTimeSpan;
    }

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await base.StopAsync(cancellationToken);
        await Task.WhenAll(_running.Keys).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    /// <summary>Processes the oldest item. Returns false if the queue is empty.</summary>
    /// <param name="queue">The queue, whose lease must be renewed in each transaction that removes an item.</param>
    /// <param name="repository">The queue's repository, freshly read.</param>
    /// <param name="cancel">Cancelled when the server stops or the lease is lost.</param>
    protected abstract Task<bool> StepAsync(ForgeQueue queue, Repository repository, CancellationToken cancel);

    private void Forget(Task work)
    {
        _running.TryRemove(work, out _);
        if (work.Exception is { } error)
        {
            // The queue is retried when its lease expires.
            Log.Failed(GetType().Name, error);
        }

        _services.Signals.Publish(new Notice(_topic));
    }

    private Task<ForgeQueue?> ClaimAsync(long repository) => database.WriteAsync(
        LockScope.OfRepository(repository),
        transaction => transaction.Db.QuerySingleOrDefaultAsync<ForgeQueue>(
            """
            UPDATE forge_backlogs SET holder = @holder, lease_end = @until
            WHERE repository_id = @repository AND kind = @kind AND due <= @Now AND lease_end <= @Now RETURNING *
            """,
            new
            {
                repository,
                kind,
                holder = Guid.NewGuid().ToString("N"),
                transaction.Now,
                until = transaction.Now + (long)ForgeQueue.Lease.TotalMilliseconds,
            }));

    private async Task HoldAsync(ForgeQueue queue, CancellationToken stopping)
    {
        using var holding = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        var beating = HeartbeatAsync(queue, holding);
        (TimeSpan? Wait, string Error) outcome = (null, "");
        try
        {
            while (await database.ReadAsync(db => db.FindRepositoryAsync(queue.RepositoryId)) is { } repository
                && await StepAsync(queue, repository, holding.Token))
            {
                queue = queue with { Failures = 0 };
            }
        }
        catch (OperationCanceledException)
        {
            outcome = (TimeSpan.Zero, "");
        }
        catch (Exception error)
        {
            var backOff = Retry.DelayAfter(queue.Failures);
            outcome = ((error as ForgeException)?.RetryAfter ?? backOff, Explain(queue, error));
        }

        await holding.CancelAsync();
        await beating;
        await ReleaseAsync(queue, outcome.Wait, outcome.Error);
    }

    /// <summary>Renews the lease, which a fetch can outlast. Cancels the work if a renewal fails.</summary>
    private async Task HeartbeatAsync(ForgeQueue queue, CancellationTokenSource holding)
    {
        try
        {
            while (true)
            {
                await Task.Delay(ForgeQueue.Lease / 4, holding.Token);
                await database.WriteAsync(queue.LockScope, queue.KeepAsync);
            }
        }
        catch (Exception error) when (error is OperationCanceledException or DbException)
        {
            await holding.CancelAsync();
        }
    }

    private string Explain(ForgeQueue queue, Exception error)
    {
        if (error is not (ForgeException or GitException or DomainException))
        {
            Log.Failed($"Working off the {kind} of repository {queue.RepositoryId}", error);
            return "the server failed; its log says why";
        }

        if (queue.Failures == 0)
        {
            Log.Warn($"the {kind} of repository {queue.RepositoryId} have to wait: {error.Message}");
        }

        return DiagnosticText.Sanitize(error.Message);
    }

    /// <param name="queue">The queue as it was claimed.</param>
    /// <param name="wait">The delay before the next attempt; null if the queue is empty.</param>
    /// <param name="error">Empty if nothing failed.</param>
    private Task<int> ReleaseAsync(ForgeQueue queue, TimeSpan? wait, string error) =>
        database.WriteAsync(queue.LockScope, transaction => transaction.Db.ExecuteAsync(
            """
            UPDATE forge_backlogs SET holder = '', lease_end = 0, failures = @failures, last_error = @error,
              due = CASE WHEN @isEmpty AND pokes = @Pokes THEN NULL ELSE @due END
            WHERE repository_id = @RepositoryId AND kind = @Kind AND holder = @Holder
            """,
            new
            {
                queue.RepositoryId,
                queue.Kind,
                queue.Holder,
                queue.Pokes,
                error,
                failures = error.Length == 0 ? 0 : queue.Failures + 1,
                isEmpty = wait is null,
                due = transaction.Now + (long)(wait ?? TimeSpan.Zero).TotalMilliseconds,
            }));

    internal sealed record NextQueue(long RepositoryId, long Start);
}
