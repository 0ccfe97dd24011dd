namespace Mynah.Storage;

/// <summary>The maximum age and the maximum total size of blobs.</summary>
public sealed record Retention(TimeSpan MaxAge, long MaxBytes)
{
    public bool HasExpired(BlobInfo blob, DateTimeOffset now) => now - blob.Created > MaxAge;

    /// <summary>Deletes the expired blobs under a prefix, and then the oldest blobs until the rest fit.</summary>
    public async Task EvictAsync(IBlobStore store, string prefix, DateTimeOffset now, CancellationToken cancel)
    {
        var room = MaxBytes;
        foreach (var blob in (await store.ListAsync(prefix, cancel)).OrderByDescending(blob => blob.Created))
        {
            // A blob that exceeds the limit by itself must not evict all the others.
            var neverFits = blob.Size > MaxBytes;
            room -= neverFits ? 0 : blob.Size;
            if (neverFits || room < 0 || HasExpired(blob, now))
            {
                await store.DeleteAsync(blob.Name, cancel);
            }
        }
    }
}
