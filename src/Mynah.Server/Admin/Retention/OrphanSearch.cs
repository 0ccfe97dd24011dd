using Mynah.Server.Artifacts;

namespace Mynah.Server.Admin.Retention;

/// <summary>
/// Finds unreferenced blobs, which deleted repositories leave behind, as does a server that is killed before it writes
/// a blob's row.
/// </summary>
internal sealed class OrphanSearch(JobServices services, Database database, IBlobStore blobs) : BackgroundJob(services)
{
    /// <summary>
    /// The delay between finding an orphan and deleting it. A blob is stored before its row, and a server that was
    /// started on the wrong database must not empty its storage at once.
    /// </summary>
    public static readonly TimeSpan Grace = TimeSpan.FromDays(1);

    private const int StepsPerFolder = 1000;
    private const int Batch = 200;

    public override async Task<TimeSpan> RunOnceAsync(CancellationToken cancel)
    {
        var lastStep = await database.ReadAsync(db => db.ExecuteScalarAsync<long?>("SELECT MAX(id) FROM steps")) ?? 0;
        foreach (var kind in (string[])["logs", "artifacts"])
        {
            // List one folder at a time, since there may be millions of blobs. Deleted steps may have higher ids.
            var folder = 0L;
            while (await SearchAsync($"{kind}/{folder}/", cancel) || folder < lastStep / StepsPerFolder)
            {
                folder++;
            }
        }

        var caches = await blobs.ListAsync(ArtifactStore.CacheRoot, cancel);
        var repositories = (await database.ReadAsync(db => db.QueryAsync<long>("SELECT id FROM repositories")))
            .ToHashSet();
        await DiscardAsync(
            caches.Where(cache => CacheEviction.RepositoryOf(cache) is { } id && !repositories.Contains(id)));
        return TimeSpan.FromDays(1);
    }

    /// <summary>Returns whether the folder holds any blob.</summary>
    private async Task<bool> SearchAsync(string folder, CancellationToken cancel)
    {
        var stored = await blobs.ListAsync(folder, cancel);
        await DiscardAsync(await database.ReadAsync(async db =>
        {
            var strays = new List<BlobInfo>();
            foreach (var blob in stored)
            {
                cancel.ThrowIfCancellationRequested();
                if (!await BlobSweeper.IsReferencedAsync(db, blob.Name))
                {
                    strays.Add(blob);
                }
            }

            return strays;
        }));
        return stored.Count > 0;
    }

    private async Task DiscardAsync(IEnumerable<BlobInfo> strays)
    {
        foreach (var batch in strays.Chunk(Batch))
        {
            await database.WriteAsync(transaction =>
                DiscardedBlobs.AddAsync(transaction, batch.Select(blob => blob.Name), Grace));
        }
    }
}
