namespace Mynah.Server.Platform.Storage;

/// <summary>
/// The queue of blobs to delete. A blob is not deleted together with its row, because another row may share the blob, a
/// backup may be reading it, and the transaction may still fail.
/// </summary>
internal static class DiscardedBlobs
{
    public static async Task AddAsync(Transaction transaction, IEnumerable<string> names, TimeSpan delay = default)
    {
        foreach (var name in names)
        {
            transaction.Notify(Topic.DiscardedBlobs);
            await transaction.Db.ExecuteAsync(
                "INSERT INTO discarded_blobs (name, due) VALUES (@name, @due) ON CONFLICT (name) DO NOTHING",
                new { name, due = transaction.Now + (long)delay.TotalMilliseconds });
        }
    }

    public static Task RemoveAsync(Transaction transaction, string name) =>
        transaction.Db.ExecuteAsync("DELETE FROM discarded_blobs WHERE name = @name", new { name });
}
