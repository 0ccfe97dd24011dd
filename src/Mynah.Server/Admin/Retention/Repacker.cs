using Mynah.Server.Git;
using Mynah.Server.Runs.Pipelines;

namespace Mynah.Server.Admin.Retention;

/// <summary>Repacks the git repositories that were written to, to keep them small and fast.</summary>
internal sealed class Repacker(
    JobServices services,
    Database database,
    GitStore store,
    DataFolder folder,
    ILogger<Repacker> log) : BackgroundJob(services)
{
    public override async Task<TimeSpan> RunOnceAsync(CancellationToken cancel)
    {
        foreach (var repository in store.TakeWritten().Where(repository => store.Of(repository).Exists))
        {
            try
            {
                await RepackAsync(repository, cancel);
            }
            catch (Exception error) when (!cancel.IsCancellationRequested)
            {
                log.Failed($"Repacking repository {repository}", error);
            }
        }

        return TimeSpan.FromHours(1);
    }

    private async Task RepackAsync(long repository, CancellationToken cancel)
    {
        using var maintenance = await store.LockMaintenanceAsync(repository, cancel);
        using (await store.LockAsync(repository, cancel))
        {
            await UnpinAsync(repository, cancel);
            await store.Git(repository, "pack-refs", "--all").ReadAsync(cancel);
        }

        // Pushes can continue meanwhile: gc touches no ref, and removes only objects unused for two weeks.
        var collect = store.Git(repository, "gc", "--auto", "--quiet");
        string[] settings = ["gc.packRefs=false", "gc.auto=1000", "gc.autoPackLimit=20"];
        await (collect with { Config = settings }).ReadAsync(cancel);
    }

    /// <summary>Removes the pins of commits whose pipelines have been deleted.</summary>
    private async Task UnpinAsync(long repository, CancellationToken cancel)
    {
        var pins = store.Git(repository, "for-each-ref", "--format=%(refname)", GitStore.Pins);
        var unused = (await pins.ReadAsync(cancel)).Split('\n', StringSplitOptions.RemoveEmptyEntries).ToHashSet();
        for (var after = 0L; unused.Count > 0;)
        {
            var pipelines = await database.ReadAsync(db => db.QueryAsync<Pipeline>(
                """
                SELECT * FROM pipelines WHERE repository_id = @repository AND number > @after
                ORDER BY number LIMIT 200
                """,
                new { repository, after }));
            if (pipelines.LastOrDefault() is not { } last)
            {
                break;
            }

            unused.ExceptWith(pipelines.Select(pipeline => GitStore.Pins + pipeline.ReadTrigger().Commit.Sha));
            after = last.Number;
        }

        if (unused.Count == 0)
        {
            return;
        }

        // A running backup may include the deleted pipelines, and needs their commits.
        using var noBackup = BackupLock.TryExclude(folder);
        if (noBackup is null)
        {
            store.MarkWritten(repository);
            return;
        }

        using var orders = new MemoryStream([.. unused.SelectMany(pin => Encoding.UTF8.GetBytes($"delete {pin}\n"))]);
        await (store.Git(repository, "update-ref", "--stdin") with { Input = orders }).ReadAsync(cancel);
    }
}
