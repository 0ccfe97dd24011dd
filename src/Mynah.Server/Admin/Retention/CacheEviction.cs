using Mynah.Server.Artifacts;

namespace Mynah.Server.Admin.Retention;

/// <summary>Deletes expired caches, and then more caches until the rest fit the size limits.</summary>
internal sealed class CacheEviction(JobServices services, IBlobStore blobs, ServerOptions options)
    : BackgroundJob(services)
{
    /// <summary>Returns a cache's repository id, or null if the blob's name is not that of a cache.</summary>
    public static long? RepositoryOf(BlobInfo cache) =>
        cache.Name.Split('/') is [_, var folder, _, ..]
        && long.TryParse(folder, NumberStyles.None, CultureInfo.InvariantCulture, out var repository)
            ? repository
            : null;

    public override async Task<TimeSpan> RunOnceAsync(CancellationToken cancel)
    {
        var keep = options.Retention;
        var now = options.Clock.GetUtcNow();

        // Branch caches get space first, so that an untrusted pull request cannot evict them.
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
