using System.Formats.Tar;
using System.Security.Cryptography;
using System.Text;
using Mynah.Server.Admin.Backups;
using Mynah.Server.Platform.Storage;
using ZstdSharp;

namespace Mynah.Server.Tests.Admin.Backups;

using Directory = System.IO.Directory;

public sealed class BackupTests
{
    private static readonly (string, string) Build = (".woodpecker/build.yaml", """
        artifacts: [out]
        steps: [{name: make, image: sh, commands: [echo made | tee out]}]
        """);

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public async Task TakenWhileItRuns_RestoresTheWholeOfThatMoment()
    {
        await using var server = await TestServer.StartAsync();
        var agent = server.StartAgent();
        var checkout = server.Checkout();
        checkout.Push(Build);
        await checkout.AwaitAsync(1, "success");
        checkout.Git("checkout", "--quiet", "--orphan", "another-history");
        checkout.Commit((".woodpecker/build.yaml", "steps: [{name: wait, image: sh, commands: [echo on, sleep 600]}]"));
        checkout.TryPush("--force", "HEAD:main");
        await checkout.AwaitAsync(2, pipeline => (string?)pipeline.Step("wait")["state"] == "running");
        await Eventually.TrueAsync(async () => (await checkout.LogAsync(2, "wait")).Contains("\non\n"));
        var large = $"git/acme/app.git/info/lfs/objects/{Convert.ToHexStringLower(SHA256.HashData("42"u8))}";
        await server.Admin.CallAsync("PUT", large, "42");
        var deleted = server.Checkout("acme/deleted");
        deleted.Push(("file", ""));
        var deletedId = await deleted.IdAsync();
        await server.Admin.CallAsync("DELETE", await deleted.RouteAsync("?remove=true"));
        var (first, file) = (await checkout.PipelineAsync(1), server.Folder["backup.tar.zst"]);

        Task<BackupSummary> writing;
        IDisposable? sweeping = null;
        await Eventually.TrueAsync(() => (sweeping = BackupLock.TryExclude(server.Service<DataFolder>())) is not null);
        using (sweeping)
        {
            writing = new Backup(server.Folder["server"], file) { Database = server.Options.Database }
                .WriteAsync(Cancel);
            Assert.Empty(Directory.GetFiles(server.Folder.Path, "backup*"));
        }

        var summary = await writing;
        await agent.AbortAsync();
        var restore = new Restore(server.Folder["new"], file)
        {
            Storage = server.Folder["store"],
            Database = await server.NewDatabaseAsync(),
        };
        var restored = await restore.RunAsync(Cancel);
        await server.RestartAsync(options =>
            options with { DataFolder = restore.DataFolder, Storage = restore.Storage, Database = restore.Database });

        Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(file));
        Assert.Equal(new Restored(restored.Taken, summary), restored);
        Assert.Equal(first.ToJsonString(), (await checkout.PipelineAsync(1)).ToJsonString());
        Assert.EndsWith("\nmade\n", await checkout.LogAsync(1, "make"));
        var artifacts = await checkout.RouteAsync("/pipelines/1/artifacts");
        var step = (await server.Admin.GetAsync(artifacts))[0]!["step_id"];
        Assert.Equal("made\n", (await server.Admin.SendAsync("GET", $"{artifacts}/{step}/file?path=out")).Text);
        Assert.Equal("42", (await server.Admin.SendAsync("GET", large)).Text);
        Assert.Equal(
            File.ReadAllText(server.Folder["server/encryption.key"]),
            File.ReadAllText(server.Folder["new/encryption.key"]));
        var interrupted = await checkout.AwaitAsync(2, "error");
        Assert.Contains("when the backup was taken", (string?)interrupted.Workflow("build")["error"]);
        Assert.Contains("\non\n", await checkout.LogAsync(2, "wait"));

        // The first commit is on no branch any more, and no id is given out twice.
        server.StartAgent();
        await server.Admin.PostAsync(await checkout.RouteAsync("/pipelines/1"));
        await checkout.AwaitAsync(3, "success");
        deleted.Push();
        Assert.True(await deleted.IdAsync() > deletedId);
    }

    [Fact]
    public async Task IntoTheRunningServersFolder_IsAppliedAtTheNextStart_AndKeepsTheOldData()
    {
        // Only SQLite's file can wait beside the one in use.
        await using var server = await TestServer.StartAsync(options => options with { Database = null });
        var (data, file) = (server.Folder["server"], server.Folder["backup.tar.zst"]);
        var checkout = server.Checkout();
        checkout.Push(Build);
        Assert.False((await new Backup(data, file) { WithKey = false }.WriteAsync(Cancel)).HasKey);
        checkout.Push();
        var (pipelines, key) = (await checkout.RouteAsync("/pipelines"), File.ReadAllText($"{data}/encryption.key"));

        await RefusedAsync(new Backup(data, file).WriteAsync(Cancel), "exists; --force");
        await RefusedAsync(new Restore(data, file).RunAsync(Cancel), "holds a server's data");
        Assert.True((await new Restore(data, file) { MayReplace = true }.RunAsync(Cancel)).AwaitsRestart);
        Assert.Equal(2, (await server.Admin.GetAsync(pipelines)).AsArray().Count);

        // As if the swap was killed after its first rename.
        await server.StopAsync();
        Directory.CreateDirectory($"{data}/restore/outgoing");
        File.Move($"{data}/mynah.db", $"{data}/restore/outgoing/mynah.db");
        await server.RestartAsync();
        Assert.Single((await server.Admin.GetAsync(pipelines)).AsArray());
        Assert.Equal(key, File.ReadAllText($"{data}/encryption.key"));
        Assert.False(Directory.Exists($"{data}/restore"));

        var old = Assert.Single(Directory.GetDirectories(data, "replaced-*"));
        File.WriteAllText($"{old}/encryption.key", key);
        await server.RestartAsync(options => options with { DataFolder = old });
        Assert.Equal(2, (await server.Admin.GetAsync(pipelines)).AsArray().Count);
    }

    [Fact]
    public async Task DamagedNewerOrEscaping_IsRefused_AndChangesNothing()
    {
        await using var server = await TestServer.StartAsync();
        var agent = server.StartAgent();
        var checkout = server.Checkout();
        checkout.Push(Build);
        await checkout.AwaitAsync(1, "success");
        await agent.DrainAsync();
        await server.StopAsync();
        var (data, file) = (server.Folder["server"], server.Folder["backup.tar.zst"]);
        var backup = new Backup(data, file) { Database = server.Options.Database };
        var restore = new Restore(data, file) { Database = backup.Database, MayReplace = true };
        await backup.WriteAsync(Cancel);
        var (good, database) = (File.ReadAllBytes(file), TestDatabases.Dump(server.Options));

        TarEntry? Edit(TarEntry entry, string ending, Func<string, string> edit) =>
            entry.Name.EndsWith(ending, StringComparison.Ordinal)
                ? Plain(entry.Name, edit(new StreamReader(entry.DataStream!).ReadToEnd()))
                : entry;
        byte[] WithKeyAs(TarEntry other) => Repack(good, entry => entry.Name == "encryption.key" ? other : entry);
        (byte[] Bytes, string Cause)[] bad =
        [
            ([], "is damaged"),
            ("plain text"u8.ToArray(), "is damaged"),
            (good[..(good.Length / 2)], "is damaged"),
            (good[..^1], "is damaged"),
            ([.. good[..^1], (byte)~good[^1]], "is damaged"),
            (Repack(good, entry => entry.Name.Contains("/artifacts/") ? null : entry), "taken out"),
            (Repack(good, entry => Edit(entry, "manifest.json", text => text.Replace("[", "[999,"))), "newer Mynah"),
            (Repack(good, entry => Edit(entry, "/users.jsonl", text => text.Split('\n')[0])), "that is missing"),
            (Repack(good, entry => Edit(entry, "/users.jsonl", text => text + "[1]")), "does not fit"),
            (Repack(good, entry => Edit(entry, "/objects.pack", _ => "PACK")), "index-pack"),
            (WithKeyAs(Plain("blobs/../../../../escaped", "")), "has no place"),
            (WithKeyAs(Plain(server.Folder["escaped"], "")), "has no place"),
            (WithKeyAs(new PaxTarEntry(TarEntryType.SymbolicLink, "blobs/x") { LinkName = ".." }), "has no place"),
        ];
        foreach (var (bytes, cause) in bad)
        {
            File.WriteAllBytes(file, bytes);
            await RefusedAsync(restore.RunAsync(Cancel), cause);
        }

        Assert.Equal(database, TestDatabases.Dump(server.Options));
        Assert.False(Path.Exists(server.Folder["escaped"]) || Path.Exists($"{data}/restore"));

        Directory.Delete($"{new DataFolder(data).Blobs}/artifacts", recursive: true);
        var again = backup with { File = server.Folder["again"] };
        await RefusedAsync(again.WriteAsync(Cancel), "--allow-missing");
        Assert.Empty(Directory.GetFiles(server.Folder.Path, "again*"));

        // The key file is of no use once the server has been given another key.
        var old = Convert.FromBase64String(File.ReadAllText($"{data}/encryption.key"));
        await server.RestartAsync(options => options with { EncryptionKey = new byte[32], OldEncryptionKeys = [old] });
        var summary = await (again with { AllowsMissing = true }).WriteAsync(Cancel);
        Assert.Equal((1, false), (summary.MissingBlobs, summary.HasKey));
    }

    private static async Task RefusedAsync(Task work, string cause) =>
        Assert.Contains(cause, (await Assert.ThrowsAsync<BackupException>(() => work)).Message);

    private static PaxTarEntry Plain(string name, string text) =>
        new(TarEntryType.RegularFile, name) { DataStream = new MemoryStream(Encoding.UTF8.GetBytes(text)) };

    private static byte[] Repack(byte[] backup, Func<TarEntry, TarEntry?> change)
    {
        using var reader = new TarReader(new DecompressionStream(new MemoryStream(backup)));
        using var repacked = new MemoryStream();
        using (var writer = new TarWriter(new CompressionStream(repacked)))
        {
            while (reader.GetNextEntry(copyData: true) is { } entry)
            {
                if (change(entry) is { } changed)
                {
                    writer.WriteEntry(changed);
                }
            }
        }

        return repacked.ToArray();
    }
}
