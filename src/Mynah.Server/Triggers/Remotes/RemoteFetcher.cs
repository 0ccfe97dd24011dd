using System.Security.Cryptography;
using Mynah.Pipelines.Diagnostics;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Git;
using Mynah.Server.Triggers.Pushes;

namespace Mynah.Server.Triggers.Remotes;

/// <summary>Updates a remote's mirror, starts pipelines for the changed refs, and records the outcome.</summary>
internal sealed class RemoteFetcher(
    Database database,
    GitStore store,
    Mirror mirror,
    RefWatcher watcher,
    RemoteCredentials credentials,
    ILogger<RemoteFetcher> log)
{
    private static readonly RetryPolicy Retry = new(TimeSpan.FromSeconds(10), TimeSpan.FromHours(1));

    public Task UpdateAsync(long repository, CancellationToken cancel) =>
        UpdateAsync(repository, onlyIfDue: false, cancel);

    /// <summary>Skips the fetch if another server did it while this server waited for the lock.</summary>
    public Task UpdateIfDueAsync(long repository, CancellationToken cancel) =>
        UpdateAsync(repository, onlyIfDue: true, cancel);

    /// <summary>Schedules a fetch, which happens even if a fetch is running now or the server stops first.</summary>
    public static Task RequestFetchAsync(Transaction transaction, long repository)
    {
        transaction.Notify(Topic.Remote);
        return transaction.Db.ExecuteAsync(
            "UPDATE remotes SET due = @Now, pokes = pokes + 1 WHERE repository_id = @repository",
            new { repository, transaction.Now });
    }

    private async Task UpdateAsync(long repository, bool onlyIfDue, CancellationToken cancel)
    {
        using var maintenance = await store.LockMaintenanceAsync(repository, cancel);
        if (await database.ReadAsync(db => db.FindRemoteAsync(repository)) is { } remote
            && (!onlyIfDue || remote.Due <= database.Now))
        {
            await RecordAsync(remote, await TryUpdateAsync(remote, cancel));
        }

        if (await database.ReadAsync(db => db.FindRepositoryAsync(repository)) is null)
        {
            // The repository was deleted meanwhile, and the fetch may have made its folder again.
            store.Delete(repository);
        }
    }

    /// <summary>Returns the problem, or null on success.</summary>
    private async Task<string?> TryUpdateAsync(Remote remote, CancellationToken cancel)
    {
        try
        {
            await mirror.UpdateAsync(remote.RepositoryId, credentials.Of(remote), cancel);
            using var locked = await store.LockAsync(remote.RepositoryId, cancel);
            var caughtUp = await watcher.CatchUpAsync(remote.RepositoryId, sender: "", cancel);
            return caughtUp.IsComplete ? null : "a pipeline could not be started; the server's log says why";
        }
        catch (GitException error)
        {
            return DiagnosticText.Sanitize(error.Message);
        }
        catch (Exception error) when (!cancel.IsCancellationRequested)
        {
            log.Failed($"Fetching {remote.RemoteUrl}", error);
            return error is CryptographicException
                ? "its credentials cannot be opened with the server's key"
                : "the server failed; its log says why";
        }
    }

    /// <summary>Records the outcome. A failure is retried even without polling, or a webhook would be lost.</summary>
    private Task<int> RecordAsync(Remote remote, string? problem) => database.WriteAsync(transaction =>
    {
        var retry = (int)Retry.DelayAfter(remote.Failures).TotalSeconds;
        var seconds = problem is null ? remote.PollSeconds : retry;
        transaction.Notify(Topic.Remote);
        return transaction.Db.ExecuteAsync(
            """
            UPDATE remotes SET due = CASE WHEN pokes = @Pokes THEN @due ELSE due END,
              failures = @failures, last_fetched = @fetched, last_error = @error
            WHERE repository_id = @RepositoryId
            """,
            new
            {
                remote.RepositoryId,
                remote.Pokes,
                due = seconds == 0 ? (long?)null : transaction.Now + (seconds * 1000L),
                failures = problem is null ? 0 : remote.Failures + 1,
                fetched = problem is null ? transaction.Now : remote.LastFetched,
                error = problem ?? "",
            });
    });
}
