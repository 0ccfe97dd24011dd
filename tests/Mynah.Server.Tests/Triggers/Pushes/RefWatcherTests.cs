using Microsoft.Extensions.Hosting;
using Mynah.Server.Admin.Retention;
using Mynah.Server.Git;
using Mynah.Server.Platform.Data;
using Mynah.Server.Tests.Triggers.Remotes;

namespace Mynah.Server.Tests.Triggers.Pushes;

using Directory = System.IO.Directory;

public sealed class RefWatcherTests
{
    // A pipeline that cancels an earlier one also takes over its changed files.
    private const string KeepEarlierPipelines = """{"cancel_previous_pipeline_events": []}""";

    private static readonly (string, string) Config = (".mynah.yaml", Upstream.Config);

    [Fact]
    public async Task PushesOfEveryShape_ChangedFilesCoverThem()
    {
        await using var server = await TestServer.StartAsync();
        var app = server.Checkout();
        app.Push(Config, ("old", "some text"));
        await server.Admin.PatchAsync(await app.RouteAsync(), KeepEarlierPipelines);
        Assert.Equal([".mynah.yaml", "old"], (await app.PipelineAsync(1)).Changes());

        app.Commit(("undone", "1"));
        app.Git("rm", "--quiet", "undone");
        app.Git("mv", "old", "new");
        app.Push(("-größe \"x\"\n.txt", "1"));
        Assert.Equal(["-größe \"x\"\n.txt", "new", "old", "undone"], (await app.PipelineAsync(2)).Changes());

        app.Git("switch", "--quiet", "--create", "topic", "HEAD~2");
        app.Commit(("first", "1"));
        app.Push(("second", "1"));
        Assert.Equal(["first", "second"], (await app.PipelineAsync(3)).Changes());

        var lost = app.Git("rev-parse", "HEAD");
        app.Git("reset", "--quiet", "--hard", "HEAD~");
        app.Commit(("third", "1"));
        app.TryPush("--force", "HEAD");
        Assert.Equal(["second", "third"], (await app.PipelineAsync(4)).Changes());

        // The commit that was forced away is kept for as long as its pipeline is.
        var mirror = server.Service<GitStore>().PathOf(await app.IdAsync());
        var repacker = server.Service<IEnumerable<IHostedService>>().OfType<Repacker>().Single();
        await repacker.RunOnceAsync(TestContext.Current.CancellationToken);
        (await File.ReadAllTextAsync($"{mirror}/packed-refs", TestContext.Current.CancellationToken)).Has(lost);
        await server.Service<Database>().WriteAsync(async transaction =>
        {
            await using var command = transaction.Db.CreateCommand();
            command.CommandText = "DELETE FROM pipelines WHERE number = 3";
            await command.ExecuteNonQueryAsync();
        });
        for (var pack = 0; pack < 21; pack++)
        {
            var script = $"echo {pack} | git hash-object -w --stdin | git pack-objects objects/pack/pack";
            Tool.Run(mirror, "sh", "-c", script);
        }

        app.Push();
        await repacker.RunOnceAsync(TestContext.Current.CancellationToken);
        Tool.Git(mirror, "for-each-ref").Lacks(lost);

        // Git 2.41 and later keep what is unreachable in a pack of its own, with a file of times.
        var packs = Directory.GetFiles($"{mirror}/objects/pack", "*.pack");
        Assert.Single(packs, pack => !File.Exists(Path.ChangeExtension(pack, "mtimes")));
    }

    [Fact]
    public async Task TagsDeletionsAndOddNames_StartWhatTheyShould()
    {
        await using var server = await TestServer.StartAsync();
        var app = server.Checkout();
        var tip = app.Commit(Config);
        const string Odd = "refs/heads/größe/$(x);'\"<b>&%41";
        app.Git("tag", "-am", "release", "v1");
        app.Git("tag", "-am", "again", "v1-again", "v1");
        app.Git("tag", "tree", "HEAD^{tree}");

        Assert.Equal(0, app.TryPush("--tags", "main", $"HEAD:{Odd}", "HEAD:refs/notes/other").ExitCode);
        Assert.Equal(0, app.TryPush("--delete", Odd, "v1-again").ExitCode);
        app.TryPush("--delete", "main").Errors.Has("deletion of the current branch prohibited");
        app.TryPush([.. Enumerable.Range(0, 6).Select(tag => $"HEAD:refs/tags/t{tag}")])
            .Errors.Has("6 tags came at once");
        app.TryPush([.. Enumerable.Range(0, 200).Select(branch => $"HEAD:refs/heads/b{branch}")])
            .Errors.Has("200 new branches came at once");

        Assert.Equal(["refs/heads/main", Odd, "refs/tags/v1", "refs/tags/v1-again"], await app.BuiltRefsAsync(server));
        var tagged = await app.PipelineAsync(4);
        Assert.Equal(("tag", tip), ((string)tagged["event"]!, (string)tagged["commit"]!));
    }

    [Fact]
    public async Task ReplacementIsPushed_ConfigIsStillTheCommits()
    {
        await using var server = await TestServer.StartAsync();
        var app = server.Checkout();
        app.Commit((".mynah.yaml", "steps: {real: {image: sh, commands: [ls]}}"), ("other", Upstream.Config));
        app.Git("replace", app.Git("rev-parse", "HEAD:.mynah.yaml"), app.Git("rev-parse", "HEAD:other"));

        app.TryPush("main", "refs/replace/*:refs/replace/*");

        Assert.NotNull((await app.PipelineAsync(1)).Step("real"));
    }

    [Fact]
    public async Task ServerDiedAfterGitTookAPush_OnePipelineDespiteLocksAndABrokenNeighbour()
    {
        await using var server = await TestServer.StartAsync();
        var (broken, app) = (server.Checkout("acme/broken"), server.Checkout());
        broken.Push(Config);
        app.Push(Config);
        await server.Admin.PatchAsync(await app.RouteAsync(), KeepEarlierPipelines);
        var store = server.Service<GitStore>();
        var (brokenFolder, folder) = (store.PathOf(await broken.IdAsync()), store.PathOf(await app.IdAsync()));

        // This is what a kill leaves: git has the push, the database does not, and another git died holding locks.
        await server.StopAsync();
        var tip = app.Commit(("later", "1"));
        app.Git("push", "--quiet", folder, "main");
        Tool.Run(folder, "touch", "refs/heads/main.lock", "packed-refs.lock", $"{GitStore.Pins}{tip}.lock");
        File.Delete($"{brokenFolder}/HEAD");
        await server.RestartAsync();

        await Eventually.TrueAsync(async () => (await app.BuiltRefsAsync(server)).Length == 2);
        Assert.Equal(["later"], (await app.PipelineAsync(2)).Changes());
        await server.RestartAsync();
        app.Push().Has("pipeline #3 started");
    }
}
