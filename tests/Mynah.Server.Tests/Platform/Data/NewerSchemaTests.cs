using Dapper;
using Mynah.Server.Admin.Backups;
using Mynah.Server.Platform;
using Mynah.Server.Platform.Data;
using Mynah.Server.Platform.Storage;

namespace Mynah.Server.Tests.Platform.Data;

public sealed class NewerSchemaTests
{
    [Fact]
    public async Task DatabaseOfANewerVersion_IsRefusedUntouched()
    {
        await using var server = await TestServer.StartAsync();
        var path = server.Service<DataFolder>().Database;
        await server.Service<Database>().WriteAsync(transaction =>
            transaction.Db.ExecuteAsync("INSERT INTO migrations (number, time) VALUES (999, 0)"));
        await server.StopAsync();
        var before = TestDatabases.Dump(server.Options);

        var refusal = await Assert.ThrowsAsync<StartupException>(() => server.RestartAsync());

        Assert.Contains("schema 999, from a newer Mynah", refusal.Message);
        Assert.Equal(before, TestDatabases.Dump(server.Options));
        Assert.False(File.Exists(path + "-wal"));
        var backup = new Backup(server.Folder["server"], server.Folder["file"]) { Database = server.Options.Database };
        await Assert.ThrowsAsync<BackupException>(() => backup.WriteAsync(TestContext.Current.CancellationToken));
    }
}
