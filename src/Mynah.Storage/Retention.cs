namespace Mynah.Storage;

/// <summary>How long blobs are kept, and how much room they may take together.</summary>
public sealed record Retention(TimeSpan MaxAge, long MaxBytes)
{
    public bool HasExpired(BlobInfo blob, DateTimeOffset now) => now - blob.Created > MaxAge;

    /// <summary>Deletes the blobs under a prefix that are too old, and then the oldest until the rest fit.</summary>
    public async Task EvictAsync(IBlobStore store, string prefix, DateTimeOffset now, CancellationToken cancel)
    {
        var room = MaxBytes;
        foreach (var blob in (await store.ListAsync(prefix, cancel)).OrderByDescending(blob => blob.Created))
        {
            // One blob that could never fit must not push all the others out.
            var neverFits = blob.Size > MaxBytes;
            room -= neverFits ? 0 : blob.Size;
            if (neverFits || room < 0 || HasExpired(blob, now))
            {
                await store.DeleteAsync(blob.Name, cancel);
            }
        }
    }
}
