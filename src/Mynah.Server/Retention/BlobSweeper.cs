using Mynah.Server.Backups;
using Mynah.Server.Data;
using Mynah.Server.Hosting;
using Mynah.Storage;

namespace Mynah.Server.Retention;

/// <summary>Deletes discarded blobs. Nothing else deletes one that a row has named; this waits for backups.</summary>
internal sealed class BlobSweeper(JobServices services, Database database, IBlobStore blobs, DataFolder folder)
    : BackgroundJob(services, Topic.DiscardedBlobs)
{
    private const int Batch = 200;

    public override async Task<TimeSpan> RunOnceAsync(CancellationToken cancel)
    {
        var due = (await database.ReadAsync(db => db.QueryAsync<string>(
            "SELECT name FROM discarded_blobs WHERE due <= @Now ORDER BY due LIMIT @count",
            new { database.Now, count = Batch }))).ToList();
        if (due.Count == 0)
        {
            return TimeSpan.FromHours(1);
        }

        using var sweeping = BackupLock.TryExclude(folder);
        if (sweeping is null)
        {
            return TimeSpan.FromSeconds(30);
        }

        await DeleteAsync(due, cancel);
        return TimeSpan.FromMilliseconds(100);
    }

    private async Task DeleteAsync(List<string> due, CancellationToken cancel)
    {
        var unnamed = new HashSet<string>();
        foreach (var name in due)
        {
            if (!await database.ReadAsync(db => db.IsBlobNamedAsync(name)))
            {
                await blobs.DeleteAsync(name, cancel);
                unnamed.Add(name);
            }
        }

        await database.WriteAsync(async transaction =>
        {
            foreach (var name in due)
            {
                // If its last row has gone since it was looked at, it stays on the list for the next round.
                if (unnamed.Contains(name) || await transaction.Db.IsBlobNamedAsync(name))
                {
                    await transaction.Db.ExecuteAsync("DELETE FROM discarded_blobs WHERE name = @name", new { name });
                }
            }
        });
    }
}
