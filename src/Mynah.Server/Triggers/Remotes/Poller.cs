using System.Collections.Concurrent;

namespace Mynah.Server.Triggers.Remotes;

/// <summary>Fetches each remote when it is due, several at once, so that a slow remote blocks no other.</summary>
internal sealed class Poller(
    JobServices services,
    Database database,
    Signals signals,
    RemoteFetcher fetcher,
    ILogger<Poller> log) : BackgroundJob(services, Topic.Remote)
{
    private const int MaxParallel = 8;

    private static readonly TimeSpan MaxPause = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan PauseAfterFault = TimeSpan.FromSeconds(10);

    private readonly ConcurrentDictionary<long, Task> _running = new();

    public override async Task<TimeSpan> RunOnceAsync(CancellationToken cancel)
    {
        // Remove finished fetches before the query, because a fetch that ends after the query would still look due.
        foreach (var ended in _running.Where(fetch => fetch.Value.IsCompleted))
        {
            _running.TryRemove(ended);
        }

        var next = await database.ReadAsync(db => db.QueryAsync<DueRemote>(
            """
            SELECT repository_id, due FROM remotes JOIN repositories ON repositories.id = repository_id
            WHERE due IS NOT NULL AND is_active ORDER BY due LIMIT @most
            """,
            new { most = MaxParallel + 1 }));
        foreach (var (repository, due) in next.Where(remote => !_running.ContainsKey(remote.RepositoryId)))
        {
            if (due - database.Now is > 0 and var wait)
            {
                return TimeSpan.FromMilliseconds(Math.Min(wait, MaxPause.TotalMilliseconds));
            }

            if (_running.Count < MaxParallel)
            {
                var fetch = _running[repository] = Task.Run(() => FetchAsync(repository, cancel), cancel);
                _ = fetch.ContinueWith(_ => signals.Publish(new Notice(Topic.Remote)), TaskScheduler.Default);
            }
        }

        return MaxPause;
    }

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await base.StopAsync(cancellationToken);
        await Task.WhenAll(_running.Values).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private async Task FetchAsync(long repository, CancellationToken cancel)
    {
        try
        {
            await fetcher.UpdateIfDueAsync(repository, cancel);
        }
        catch (Exception error) when (!cancel.IsCancellationRequested)
        {
            // The fetch's outcome could not be stored, so the remote is still due.
            log.Failed($"Polling repository {repository}", error);
            await Task.Delay(PauseAfterFault, cancel);
        }
    }

    internal sealed record DueRemote(long RepositoryId, long Due);
}
