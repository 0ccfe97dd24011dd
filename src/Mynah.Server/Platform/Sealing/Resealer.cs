using System.Security.Cryptography;

namespace Mynah.Server.Platform.Sealing;

/// <summary>Re-encrypts the database's encrypted values a page at a time, so that other writes can proceed.</summary>
internal sealed class Resealer(Database database, Sealer sealer, ILogger<Resealer> log)
{
    /// <summary>Returns the ids of the keys that stored values are encrypted with.</summary>
    public Task<HashSet<string>> KeysInUseAsync() => database.ReadAsync(async db =>
    {
        var ids = new HashSet<string>();
        foreach (var column in await SealedColumn.AllAsync(db))
        {
            for (object[] after = []; await column.PageAsync(db, after) is [.., var last] page; after = last.Row)
            {
                ids.UnionWith(page.Select(value => SealedBox.Parse(value.Box)?.KeyId).OfType<string>());
            }
        }

        return ids;
    });

    /// <summary>Re-encrypts every value that does not use the newest key, and returns the count.</summary>
    public async Task<long> ResealAsync()
    {
        var total = 0L;
        foreach (var column in await database.ReadAsync(SealedColumn.AllAsync))
        {
            for (object[]? next = []; next is { } after;)
            {
                (next, var count) = await database.WriteAsync(transaction => ResealAsync(transaction, column, after));
                total += count;
            }
        }

        // The write-ahead log still holds the values encrypted with the old key.
        await database.PurgeOldRowsAsync();
        return total;
    }

    private async Task<(object[]? Last, int Count)> ResealAsync(
        Transaction transaction,
        SealedColumn column,
        object[] after)
    {
        var page = await column.PageAsync(transaction.Db, after);
        var count = 0;
        foreach (var (row, bytes) in page)
        {
            var box = SealedBox.Parse(bytes);
            if (box?.KeyId == sealer.Keys[0].Id)
            {
                continue;
            }

            try
            {
                var purpose = box?.Purpose ?? "";
                await column.ReplaceAsync(transaction.Db, row, sealer.Seal(sealer.Open(bytes, purpose), purpose));
                count++;
            }
            catch (CryptographicException)
            {
                // No key can decrypt this value, so it must not prevent retiring the old key.
                log.Warn($"{column} is damaged in row {string.Join(", ", row)}, and was not sealed anew");
            }
        }

        return (page is [.., var last] ? last.Row : null, count);
    }
}
