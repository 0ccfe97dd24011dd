using Mynah.Server.Artifacts;

namespace Mynah.Server.Admin.Retention;

/// <summary>Deletes the caches that are too old, and then as many as it takes for the rest to fit.</summary>
internal sealed class CacheEviction(JobServices services, IBlobStore blobs, ServerOptions options)
    : BackgroundJob(services)
{
    /// <summary>Returns null for a blob that is not where caches are put.</summary>
    public static long? RepositoryOf(BlobInfo cache) =>
        cache.Name.Split('/') is [_, var folder, _, ..]
        && long.TryParse(folder, NumberStyles.None, CultureInfo.InvariantCulture, out var repository)
            ? repository
            : null;

    public override async Task<TimeSpan> RunOnceAsync(CancellationToken cancel)
    {
        var keep = options.Retention;
        var now = options.Clock.GetUtcNow();

        // Branches' caches get room first, so that a stranger's pull request cannot evict them.
        var caches = (await blobs.ListAsync(ArtifactStore.CacheRoot, cancel))
            .Where(cache => RepositoryOf(cache) is not null)
            .OrderByDescending(cache => cache.Name.Split('/')[2] == "shared")
            .ThenByDescending(cache => cache.Created);
        var total = 0L;
        var used = new Dictionary<long, long>();
        foreach (var cache in caches)
        {
            var repository = RepositoryOf(cache)!.Value;
            var own = used.GetValueOrDefault(repository) + cache.Size;
            if (now - cache.Created > keep.Caches
                || own > keep.MaxRepositoryCacheBytes
                || total + cache.Size > keep.MaxCacheBytes)
            {
                await blobs.DeleteAsync(cache.Name, cancel);
            }
            else
            {
                used[repository] = own;
                total += cache.Size;
            }
        }

        return TimeSpan.FromMinutes(10);
    }
}
