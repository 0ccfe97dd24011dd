namespace Mynah.Server.Git;

using Directory = System.IO.Directory;

/// <summary>Removes the locks and partial files that git left behind when a server was killed.</summary>
internal sealed class GitCleanup(
    JobServices services,
    Database database,
    DataFolder folder,
    GitStore store,
    ILogger<GitCleanup> log) : BackgroundJob(services, Topic.Departure)
{
    protected override TimeSpan SlowPoll => TimeSpan.FromDays(1);

    /// <summary>
    /// Runs at startup when there is no other server. No git is running then, so every lock is stale.
    /// </summary>
    public static void ClearAll(DataFolder folder, ILogger log)
    {
        foreach (var found in Directory.CreateDirectory(folder.Repositories).GetDirectories("*.git*"))
        {
            var repository = new BareRepository(found.FullName);
            try
            {
                if (repository.Path.EndsWith(".new", StringComparison.Ordinal))
                {
                    repository.Delete();
                    continue;
                }

                repository.ClearLeftovers();
                repository.LargeFiles.ClearLeftovers();
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                log.Failed($"Clearing up {repository.Path}", error);
            }
        }
    }

    /// <summary>Cleans each shared repository under its locks, since other servers may be writing to it.</summary>
    public override async Task<TimeSpan> RunOnceAsync(CancellationToken cancel)
    {
        var all = folder.IsShared
            ? await database.ReadAsync(db => db.QueryAsync<long>("SELECT id FROM repositories"))
            : [];
        foreach (var id in all)
        {
            try
            {
                await ClearAsync(id, cancel);
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                log.Failed($"Clearing up {store.PathOf(id)}", error);
            }
        }

        return Timeout.InfiniteTimeSpan;
    }

    private async Task ClearAsync(long id, CancellationToken cancel)
    {
        if (store.Of(id).HasLeftovers)
        {
            using var maintenance = await store.LockMaintenanceAsync(id, cancel);
            using var locked = await store.LockAsync(id, cancel);
            store.Of(id).ClearLeftovers();
        }
    }
}
