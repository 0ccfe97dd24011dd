using Mynah.Server.Admin.Retention;
using Mynah.Server.Git;
using Mynah.Server.Platform.Options;
using Mynah.Server.Platform.Storage;
using Mynah.Storage;

namespace Mynah.Server.Tests.Admin.Retention;

public sealed class RetentionTests
{
    private static readonly (string, string) Build = (".woodpecker/build.yaml", """
        artifacts: [out]
        steps: [{name: make, image: sh, commands: [echo made | tee out]}]
        """);

    private static readonly (string, string) Failing = (".woodpecker/ship.yaml", """
        depends_on: [build]
        steps: [{name: ship, image: sh, commands: [exit 1]}]
        """);

    private static readonly (string, string) Waiting = (".woodpecker/ship.yaml", """
        depends_on: [build]
        labels: {nobody: has-this}
        steps: [{name: ship, image: sh, commands: [exit 0]}]
        """);

    private readonly ShiftedClock _clock = new();

    [Fact]
    public async Task Deleted_SharedBlobsAndPinsGoWithTheLastRow_AndNotDuringABackup()
    {
        await using var server = await TestServer.StartAsync();
        server.StartAgent();
        var checkout = server.Checkout();
        checkout.Push(Build, Failing);
        await checkout.AwaitAsync(1, "failure");
        var (admin, repository) = (server.Admin, await checkout.RouteAsync());
        await admin.PostAsync($"{repository}/pipelines/1/restart-failed");
        var second = await checkout.AwaitAsync(2, "failure");

        await admin.CallAsync("DELETE", $"{repository}/pipelines/1");
        await server.RunJobAsync<BlobSweeper>();
        await server.RunJobAsync<Repacker>();
        Assert.Equal(HttpStatusCode.NotFound, (await admin.SendAsync("GET", $"{repository}/pipelines/1")).Status);
        Assert.EndsWith("\nmade\n", await checkout.LogAsync(2, "make"));
        Assert.Single(await BlobsAsync(server, "artifacts/"));
        Assert.NotEmpty(await PinsAsync(server, checkout));

        await admin.CallAsync("DELETE", $"{repository}/logs/2/{second.Step("make")["id"]}");
        Assert.Empty(await checkout.LogAsync(2, "make"));
        Assert.NotEmpty(await checkout.LogAsync(2, "ship"));
        await admin.CallAsync("DELETE", $"{repository}/logs/2");
        Assert.Empty(await checkout.LogAsync(2, "ship"));

        using (await BackupLock.ShareAsync(server.Service<DataFolder>(), TestContext.Current.CancellationToken))
        {
            await admin.CallAsync("DELETE", $"{repository}/pipelines/2");
            await server.RunJobAsync<BlobSweeper>();
            await server.RunJobAsync<Repacker>();
            Assert.Single(await BlobsAsync(server, "artifacts/"));
            Assert.NotEmpty(await PinsAsync(server, checkout));
        }

        await Eventually.TrueAsync(async () =>
        {
            await server.RunJobAsync<BlobSweeper>();
            await server.RunJobAsync<Repacker>();
            return (await BlobsAsync(server, "artifacts/")).Count == 0 && await PinsAsync(server, checkout) == "";
        });
    }

    [Fact]
    public async Task Aged_GoesOnlyIfAskedFor_AndNeverFromAnUnfinishedPipeline()
    {
        await using var server = await TestServer.StartAsync(options => options with { Clock = _clock });
        var agent = server.StartAgent();
        var checkout = server.Checkout();
        checkout.Push(Build, Failing);
        await checkout.AwaitAsync(1, "failure");
        checkout.Push();
        await checkout.AwaitAsync(2, "failure");
        checkout.Git("checkout", "--quiet", "-b", "topic");
        checkout.Push(Waiting);
        await checkout.AwaitAsync(3, pipeline => (string?)pipeline.Workflow("build")["state"] == "success");
        checkout.Git("checkout", "--quiet", "-b", "last");
        checkout.Push(Failing);
        await checkout.AwaitAsync(4, "failure");
        await agent.DrainAsync();
        var (admin, repository) = (server.Admin, await checkout.RouteAsync());
        async Task<string> LeftAsync(Func<RetentionOptions, RetentionOptions> change)
        {
            await server.RestartAsync(options => options with { Retention = change(options.Retention) });
            await server.RunJobAsync<Expiry>();
            var left = new List<string>();
            foreach (var pipeline in (await admin.GetAsync($"{repository}/pipelines")).AsArray().Reverse())
            {
                var number = (long)pipeline!["number"]!;
                var artifacts = (await admin.GetAsync($"{repository}/pipelines/{number}/artifacts")).AsArray();
                var log = await checkout.LogAsync(number, "make");
                left.Add($"{number}{(log.Length > 0 ? "L" : "")}{(artifacts.Count > 0 ? "A" : "")}");
            }

            return string.Join(' ', left);
        }

        _clock.Shift = TimeSpan.FromDays(1000);
        var (past, future) = (TimeSpan.FromDays(999), TimeSpan.FromDays(1001));
        Assert.Equal("1LA 2LA 3LA 4LA", await LeftAsync(keep => keep));
        Assert.Equal("1L 2L 3LA 4L", await LeftAsync(keep => keep with { Artifacts = past, Logs = future }));
        Assert.Equal(
            "2 3LA 4",
            await LeftAsync(keep => keep with { Logs = past, Pipelines = past, KeptPipelines = 1 }));

        Assert.True((bool?)(await checkout.PipelineAsync(2))["logs_expired"]);
        var restart = await admin.SendAsync("POST", $"{repository}/pipelines/2/restart-failed");
        Assert.Contains("have expired", restart.Text);
        var waiting = (await checkout.PipelineAsync(3)).Step("ship")["id"];
        foreach (var route in (string[])["pipelines/3", "logs/3", $"logs/3/{waiting}"])
        {
            var reply = await admin.SendAsync("DELETE", $"{repository}/{route}");
            Assert.Equal(HttpStatusCode.UnprocessableEntity, reply.Status);
        }

        await Eventually.TrueAsync(async () => (await BlobsAsync(server, "artifacts/")).Count == 1);
    }

    [Fact]
    public async Task RepositoryDeleted_ItsBlobsAndCachesGoAfterTheGrace()
    {
        await using var server = await TestServer.StartAsync(options => options with { Clock = _clock });
        var agent = server.StartAgent();
        var cached = (Build.Item1, "cache: [{key: fixed, paths: [out]}]\n" + Build.Item2);
        var (kept, gone) = (server.Checkout(), server.Checkout("acme/gone"));
        kept.Push(cached);
        gone.Push(cached);
        await Task.WhenAll(kept.AwaitAsync(1, "success"), gone.AwaitAsync(1, "success"));
        await agent.DrainAsync();
        await StoreAsync(server, "logs/0/stray", 1);
        await StoreAsync(server, "notes/of-the-operator", 1);
        await server.Admin.CallAsync("DELETE", await gone.RouteAsync("?remove=true"));

        await server.RunJobAsync<OrphanSearch>();
        await server.RunJobAsync<BlobSweeper>();
        Assert.Equal(2, (await BlobsAsync(server, "artifacts/")).Count);
        Assert.Equal(2, (await BlobsAsync(server, "caches/")).Count);

        _clock.Shift = OrphanSearch.Grace * 1.1;
        await server.RunJobAsync<BlobSweeper>();
        Assert.Single(await BlobsAsync(server, "artifacts/"));
        Assert.StartsWith($"caches/{await kept.IdAsync()}/shared/", Assert.Single(await BlobsAsync(server, "caches/")));
        Assert.Empty(await BlobsAsync(server, "logs/0/stray"));
        Assert.Single(await BlobsAsync(server, "notes/"));
        Assert.EndsWith("\nmade\n", await kept.LogAsync(1, "make"));
    }

    [Fact]
    public async Task CachesOverflow_PullRequestsAndTheOldestGiveWay()
    {
        var keep = new RetentionOptions { MaxRepositoryCacheBytes = 20, MaxCacheBytes = 30 };
        await using var server = await TestServer.StartAsync(options =>
            options with { Clock = _clock, Retention = keep });
        await StoreAsync(server, "caches/4/shared/stale", 0);
        _clock.Shift = TimeSpan.FromDays(31);
        string[] oldestFirst = ["3/shared/a", "2/shared/b", "1/shared/c", "1/shared/d", "1/shared/e", "2/pull-x/f"];
        foreach (var name in oldestFirst)
        {
            await StoreAsync(server, $"caches/{name}", 10);
            _clock.Shift += TimeSpan.FromMinutes(1);
        }

        await server.RunJobAsync<CacheEviction>();

        Assert.Equal(
            ["caches/1/shared/d", "caches/1/shared/e", "caches/2/shared/b"],
            await BlobsAsync(server, "caches/"));
    }

    private static Task<bool> StoreAsync(TestServer server, string name, int bytes) =>
        server.Service<IBlobStore>().CreateAsync(name, blob => blob.WriteAsync(new byte[bytes]).AsTask(), default);

    private static async Task<List<string>> BlobsAsync(TestServer server, string prefix) =>
        [.. (await server.Service<IBlobStore>().ListAsync(prefix, default)).Select(blob => blob.Name).Order()];

    private static async Task<string> PinsAsync(TestServer server, TestCheckout checkout) =>
        Tool.Git(server.Service<GitStore>().PathOf(await checkout.IdAsync()), "for-each-ref", GitStore.Pins);
}
