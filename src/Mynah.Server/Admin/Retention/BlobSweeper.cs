namespace Mynah.Server.Admin.Retention;

/// <summary>
/// Deletes discarded blobs while no backup runs. Nothing else deletes a blob that a row has referred to.
/// </summary>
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

    /// <summary>
    /// A new reference to a stored blob is always a copy, so an unreferenced blob stays unreferenced.
    /// </summary>
    public static async Task<bool> IsReferencedAsync(DbConnection db, string name) =>
        await db.ExecuteScalarAsync<long>(
            """
            SELECT (SELECT COUNT(*) FROM log_chunks WHERE blob_name = @name)
              + (SELECT COUNT(*) FROM artifacts WHERE blob_name = @name)
            """,
            new { name }) > 0;

    private async Task DeleteAsync(List<string> due, CancellationToken cancel)
    {
        var unnamed = new HashSet<string>();
        foreach (var name in due)
        {
            if (!await database.ReadAsync(db => IsReferencedAsync(db, name)))
            {
                await blobs.DeleteAsync(name, cancel);
                unnamed.Add(name);
            }
        }

        await database.WriteAsync(async transaction =>
        {
            foreach (var name in due)
            {
                // A blob that lost its last reference since the check above stays listed for the next run.
                if (unnamed.Contains(name) || await IsReferencedAsync(transaction.Db, name))
                {
                    await DiscardedBlobs.RemoveAsync(transaction, name);
                }
            }
        });
    }
}
