using Dapper;
using Mynah.Server.Platform.Data;
using Mynah.Server.Platform.Storage;

namespace Mynah.Server.Tests.Platform.Data;

public sealed class SqliteWriterTests
{
    [Fact]
    public async Task WritesThatWaitTogether_EachIsKeptExactlyIfItReturns()
    {
        using var folder = new TemporaryFolder();
        var (address, signals) = ($"Data Source={folder["db"]};Pooling=False", new Signals());
        using var writer = new SqliteWriter(address, signals);
        await using var database = new SqliteDatabase(new DataFolder(folder["unused"]), TimeProvider.System, signals);
        using var notices = signals.Subscribe(Topic.Log);
        Task<int> WriteAsync(string sql, int id = 0, Task? first = null) =>
            writer.WriteAsync(database, async transaction =>
            {
                await (first ?? Task.CompletedTask);
                transaction.Notify(Topic.Log, id);
                return await transaction.Db.ExecuteAsync(sql, new { id });
            });

        await WriteAsync("CREATE TABLE numbers (id INTEGER PRIMARY KEY)");
        var opened = new TaskCompletionSource();
        var writes = Enumerable.Range(1, 200).ToDictionary(id => id, id => WriteAsync(
            "INSERT INTO numbers VALUES (@id);" + id switch
            {
                // This ends the whole transaction, as a full disk may.
                150 => "INSERT OR ROLLBACK INTO numbers VALUES (@id)",
                _ when id % 7 == 0 => "INSERT INTO numbers VALUES (@id)",
                _ => "",
            },
            id,
            opened.Task));
        opened.SetResult();
        await Task.WhenAll<int>(writes.Values).ContinueWith(_ => { }, TaskScheduler.Default);

        var returned = writes.Keys.Where(id => writes[id].IsCompletedSuccessfully).Select(id => (long)id).ToList();
        await using var reader = new PreparingConnection(address);
        Assert.Equal(returned, await reader.QueryAsync<long>("SELECT id FROM numbers ORDER BY id"));
        Assert.Equal(returned.Prepend(0), (await notices.WaitAsync(Eventually.Limit, CancellationToken.None)).Order());
        Assert.DoesNotContain(returned, id => id % 7 == 0 || id == 150);
        Assert.Equal(Enumerable.Range(151, 50).Count(id => id % 7 != 0), returned.Count(id => id > 150));
    }

    [Fact]
    public void KeptStatements_ServeNestedAndRepeatedQueries()
    {
        using var db = new PreparingConnection("Data Source=:memory:");
        db.Open();
        IEnumerable<int> Pair(int n) => db.Query<int>("SELECT @n UNION ALL SELECT @n + 1", new { n }, buffered: false);

        Assert.Equal([10, 11, 20, 21], Pair(1).SelectMany(n => Pair(n * 10)));
        Assert.Equal([5, 0, 6, 0], Pair(5).SelectMany(n => new[] { n, CountWrong() }));

        int CountWrong() => Enumerable.Range(0, 400).Count(n => db.ExecuteScalar<int>($"SELECT {n}") != n);
    }
}
