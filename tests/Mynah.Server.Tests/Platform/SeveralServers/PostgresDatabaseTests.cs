using Dapper;
using Mynah.Server.Admin.Backups;
using Mynah.Server.Platform.Data;
using Mynah.Server.Platform.Data.Postgres;
using static Mynah.Testing.TestWorkflow;

namespace Mynah.Server.Tests.Platform.SeveralServers;

public sealed class PostgresDatabaseTests
{
    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public async Task TwoServers_TakeTurnsByLane_AndHearEachOtherAfterABreak()
    {
        await using var databases = new TestDatabases();
        var (url, signals) = (await databases.CreateAsync(isMigrated: true), new Signals());
        await using var one = new PostgresDatabase(url, TimeProvider.System, new Signals());
        await using var other = new PostgresDatabase(url, TimeProvider.System, signals);
        await Task.WhenAll(one.OpenAsync(), other.OpenAsync());
        await other.JoinAsync("0123456789abcdef");
        Assert.Equal([other.Server], await one.PeersAsync());
        using var heard = signals.Subscribe(Topic.Pipeline);
        Task<long> CountAsync(string sql) => one.ReadAsync(db => db.ExecuteScalarAsync<long>(sql));

        Task[] waiting = [];
        await one.WriteAsync(LockScope.OfRepository(1), async transaction =>
        {
            await other.WriteAsync(LockScope.OfRepository(2), _ => Task.CompletedTask);
            waiting = [.. new[] { LockScope.OfRepository(1), LockScope.Whole }.Select(lane =>
                other.WriteAsync(lane, _ => Task.CompletedTask))];
            await Eventually.TrueAsync(async () => await CountAsync(
                "SELECT COUNT(*) FROM pg_stat_activity WHERE wait_event = 'advisory' AND datname = current_database()")
                == 2);
            Assert.DoesNotContain(waiting, write => write.IsCompleted);
            transaction.Notify(Topic.Pipeline, 7);
        });
        await Task.WhenAll(waiting);
        Assert.Equal([7], await heard.WaitAsync(Eventually.Limit, Cancel));

        await CountAsync(
            $"SELECT COUNT(pg_terminate_backend(pid)) FROM pg_locks WHERE objid::bigint = {other.Server}");
        Assert.Empty(await heard.WaitAsync(Timeout.InfiniteTimeSpan, Cancel).WaitAsync(Eventually.Limit, Cancel));
        Assert.Equal([other.Server], await one.PeersAsync());
        Assert.True(other.FailedWrites > 0);

        // More notices than one payload takes, and text that PostgreSQL itself refuses.
        await one.WriteAsync(async transaction =>
        {
            Enumerable.Range(1, 1000).ToList().ForEach(id => transaction.Notify(Topic.Pipeline, id));
            var stored = await transaction.Db.ExecuteScalarAsync<string>("SELECT @text", new { text = "a\0\ud800😀" });
            Assert.Equal("a\ufffd\ufffd😀", stored);
        });
        for (var ids = new HashSet<long>(); ids.Count < 1000;)
        {
            ids.UnionWith(await heard.WaitAsync(Timeout.InfiniteTimeSpan, Cancel).WaitAsync(Eventually.Limit, Cancel));
        }
    }

    [Fact]
    public async Task Installation_MovesFromSqliteToPostgresInPlace_OverItself_AndBack()
    {
        await using var server = await TestServer.StartAsync(options => options with { Database = null });
        var (agent, app) = (server.StartAgent(), server.Checkout());
        app.Push(Script("build", "echo built"));
        await app.AwaitAsync(1, "success");
        await agent.DrainAsync();
        var backup = new Backup(server.Folder["server"], server.Folder["backup"]) { MayReplace = true };
        await backup.WriteAsync(Cancel);
        var database = await server.Databases.CreateAsync();
        var restore = new Restore(backup.DataFolder, backup.File)
        {
            Database = database,
            Storage = server.Folder["shared"],
            MayReplace = true,
        };
        static async Task<string> RefusalAsync(Task work) =>
            (await Assert.ThrowsAsync<BackupException>(() => work)).Message;

        Assert.Contains("stop it before", await RefusalAsync(restore.RunAsync(Cancel)));
        await server.StopAsync();
        Assert.True(File.Exists($"{(await restore.RunAsync(Cancel)).OldData}/mynah.db"));
        await server.RestartAsync(options => options with { Database = database, Storage = restore.Storage });
        Assert.Equal("built\n", await app.LogAsync(1, "build"));
        Assert.Contains("pipeline #2", app.Push());

        backup = backup with { Database = database };
        Assert.Contains("the same --storage", await RefusalAsync(backup.WriteAsync(Cancel)));
        await (backup with { Storage = restore.Storage }).WriteAsync(Cancel);
        Assert.Contains("pipeline #3", app.Push());
        restore = restore with { DataFolder = server.Folder["elsewhere"] };
        Assert.Contains("stop all servers", await RefusalAsync(restore.RunAsync(Cancel)));
        await server.StopAsync();
        var timid = new Restore(server.Folder["timid"], backup.File) { Database = database };
        Assert.Contains("is not empty", await RefusalAsync(timid.RunAsync(Cancel)));
        Assert.StartsWith("replaced_", (await restore.RunAsync(Cancel)).OldSchema);
        await server.RestartAsync();
        Assert.Contains("pipeline #3", app.Push());

        await new Restore(server.Folder["back"], backup.File).RunAsync(Cancel);
        await server.RestartAsync(options =>
            options with { DataFolder = server.Folder["back"], Database = null, Storage = null });
        Assert.Equal("built\n", await app.LogAsync(1, "build"));
        Assert.Contains("pipeline #3", app.Push());
    }

    [Fact]
    public void Url_IsReadAsLibpqDoes_AndPrintsWithoutItsPassword()
    {
        var url = DatabaseUrl.Parse("postgresql://ci:hun%2Fter@x@a:1,[::1]:2/my%20db?sslmode=verify-full").Value;

        Assert.Equal(("ci", "hun/ter@x", "verify-full"), (url["user"], url["password"], url["sslmode"]));
        Assert.Equal("postgres://a:1,[::1]:2/my db", url.ToString());
        Assert.Equal("/run/postgresql", DatabaseUrl.Parse("postgres:///ci?host=/run/postgresql").Value["host"]);
    }

    [Theory]
    [InlineData("mysql://u:hunter@host/db", "such as postgres://")]
    [InlineData("postgres://u:hunter@host", "a host and a database")]
    [InlineData("postgres://u:hunter@host:70000/db", "its port")]
    [InlineData("postgres://u:1/hunter@host/db", "%2F")]
    [InlineData("postgres://u:a?hunter@host/db", "%3F")]
    [InlineData("postgres://host/db?sslmode=hunter", "verify-full")]
    [InlineData("postgres://host/db?pool_max_conns=1", "from 6 to 1000")]
    public void BadUrl_RefusedWithoutBeingQuoted(string url, string cause)
    {
        var message = DatabaseUrl.Parse(url).Problem!.Message;

        Assert.Contains(cause, message);
        Assert.DoesNotContain("hunter", message);
    }
}
