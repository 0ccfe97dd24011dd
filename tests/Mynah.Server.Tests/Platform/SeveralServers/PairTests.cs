using System.Net.ServerSentEvents;
using System.Security.Cryptography;
using Dapper;
using Mynah.Protocol.Agents;
using Mynah.Server.Dispatch.Jobs;
using Mynah.Server.Platform;
using Mynah.Server.Platform.Data;
using Mynah.Server.Platform.Options;
using Mynah.Server.Triggers.Cron;
using static Mynah.Testing.TestWorkflow;

namespace Mynah.Server.Tests.Platform.SeveralServers;

public sealed class PairTests
{
    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public async Task ServerStopsInMidStep_TheOtherStreamsTheLogAndTakesTheAgent_WithBlobsInS3()
    {
        using var s3 = await TestS3.StartAsync();
        await using var pair = await Pair.StartAsync(options =>
            options with { Storage = s3.Url(), Repositories = options.Storage });
        var (a, b, gate) = (pair.A, pair.B, pair.A.Gate());
        var agent = b.StartAgent(options => options with { Servers = [a.Url, b.Url] });
        await Eventually.TrueAsync(() => a.Log.Any(line => line.EndsWith(") connected", StringComparison.Ordinal)));
        var app = b.Checkout();
        app.Push(
            Script("make", $"echo one; {gate.Wait}; echo two | tee out", "artifacts: [out]"),
            (".woodpecker/use.yaml", """
                depends_on: [make]
                cache: [{key: "k/1", paths: [out]}]
                steps: [{name: use, image: sh, commands: [cat out]}]
                """));
        var step = (await app.PipelineAsync(1)).Step("make")["id"];
        using var request = b.Admin.Request("GET", $"/api/stream/logs/{await app.IdAsync()}/1/{step}");
        using var reply = await ApiCaller.Http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, Cancel);
        await using var events = SseParser.Create(await reply.Content.ReadAsStreamAsync(Cancel))
            .EnumerateAsync(Cancel)
            .GetAsyncEnumerator(Cancel);

        Assert.True(await events.MoveNextAsync());
        Assert.Equal("one"u8, Convert.FromBase64String(JsonNode.Parse(events.Current.Data)!.Text("data")!));
        await a.StopAsync();
        gate.Open();

        await app.AwaitAsync(1, "success");
        Assert.EndsWith("\ntwo\n", await app.LogAsync(1, "use"));
        await Eventually.TrueAsync(async () => await b.Service<Database>().ReadAsync(db =>
            db.ExecuteScalarAsync<long>("SELECT COUNT(*) FROM log_chunks WHERE blob_name IS NULL")) == 0);
        Assert.Equal("one\ntwo\n", await app.LogAsync(1, "make"));
        Assert.Single(await b.Service<Storage.IBlobStore>().ListAsync("caches/", Cancel));
        Assert.False(Path.Exists(b.Folder["server/blobs"]));

        await agent.DrainAsync();
        s3.Kill();
        var away = await b.Admin.SendAsync("GET", await app.RouteAsync($"/logs/1/{step}/download"));
        Assert.Equal(HttpStatusCode.ServiceUnavailable, away.Status);
    }

    [Fact]
    public async Task BothSeeTheSameWork_EachPushTickAndWorkflowHappensOnce()
    {
        var clock = new ShiftedClock();
        await using var pair = await Pair.StartAsync(options => options with { Clock = clock });
        TestServer[] both = [pair.A, pair.B];
        var checkouts = Array.ConvertAll(both, server => server.Checkout());
        var (ran, busy) = (pair.Shared["ran"], pair.Shared["busy"]);
        var files = new[]
        {
            Script("free", $"echo free $CI_PIPELINE_NUMBER >> {ran}"),
            Script("alone", $"mkdir {busy}; echo alone $CI_PIPELINE_NUMBER >> {ran}; rmdir {busy}", "concurrency: 1"),
        };
        await Task.WhenAll(checkouts.Select((checkout, index) => Task.Run(() =>
        {
            checkout.Commit(files);
            string[] branches = [$"HEAD:refs/heads/a{index}", $"HEAD:refs/heads/b{index}"];
            Assert.All(branches, branch => Assert.Equal(0, checkout.TryPush(branch).ExitCode));
        })));
        var app = checkouts[0];
        await pair.A.Admin.PostAsync(await app.RouteAsync("/cron"), """{"name": "c", "schedule": "@every 1h"}""");
        clock.Shift = TimeSpan.FromMinutes(61);
        await Task.WhenAll(both.Select(server => Task.Run(server.RunJobAsync<CronTicker>)));
        Array.ForEach(both, server => server.StartAgent());

        foreach (var number in Enumerable.Range(1, 5))
        {
            await app.AwaitAsync(number, "success");
        }

        var pipelines = await pair.B.Admin.GetAsync(await app.RouteAsync("/pipelines"));
        Assert.Equal(["cron", "push", "push", "push", "push"], pipelines.Each("event"));
        Assert.Equal((10, 10), (File.ReadAllLines(ran).Length, File.ReadAllLines(ran).Distinct().Count()));
    }

    [Fact]
    public async Task MoreWorkflowsAreHandedOutAtOnceThanThereAreConnections_NoneWaitsForAnothers()
    {
        await using var pair = await Pair.StartAsync();
        var app = pair.A.Checkout();
        app.Push(Script("build"));
        var id = (long)(await app.PipelineAsync(1))["workflows"]![0]!["id"]!;

        var jobs = await Task.WhenAll(
            Enumerable.Range(0, 100).Select(_ => pair.A.Service<JobBuilder>().BuildAsync(id, "lease", Cancel)));

        Assert.All(jobs, job => Assert.Equal("build", job!.Workflow.Name));
    }

    [Fact]
    public async Task AgentMoves_ItsLateGreetingAndItsTwinAreTurnedDown_AndWhatItRunsIsStoppedFromAfar()
    {
        await using var pair = await Pair.StartAsync();
        var (app, hello) = (pair.A.Checkout(), PuppetAgent.Greeting());
        app.Push(Script("build"));
        using var first = await PuppetAgent.DialAsync(pair.A, hello);
        var job = await first.StartAsync();

        using var twin = await PuppetAgent.DialAsync(pair.B, hello with { Process = "another" });
        Assert.Contains("connected already", (await twin.ExpectAsync<Refused>()).Reason);
        using var moved = await PuppetAgent.DialAsync(pair.B, hello with { Attempt = 3, Holds = [job.Id] });
        await moved.SendAsync(new Claim(job.Id, job.Lease));
        await moved.ExpectAsync<Granted>();
        await Eventually.TrueAsync(() => pair.A.Log.Any(line => line.Contains("disconnected")));
        using var late = await PuppetAgent.DialAsync(pair.A, hello with { Attempt = 2 });
        await late.ExpectAsync<Refused>();

        await pair.A.RestartAsync();
        Assert.Equal(["online"], (await pair.A.Admin.GetAsync("/api/agents")).Each("state"));
        await app.PostAsync("/1/cancel");
        Assert.Equal(job.Id, (await moved.ExpectAsync<Stop>()).Workflow);
    }

    [Fact]
    public async Task ServerThatSharesTooLittle_IsRefusedWithTheRemedy()
    {
        await using var pair = await Pair.StartAsync();
        var good = pair.B.Options;
        pair.A.Checkout().Push(("file", ""));
        async Task<string> RefusalAsync(ServerOptions options) =>
            (await Assert.ThrowsAsync<StartupException>(() => pair.B.RestartAsync(_ => options))).Message;

        Assert.Contains("the same --storage", await RefusalAsync(good with { Storage = null }));
        Assert.Contains("as --repositories", await RefusalAsync(good with { Repositories = pair.B.Folder["git"] }));
        Assert.Contains("same MYNAH_ENCRYPTION_KEY", await RefusalAsync(good with { EncryptionKey = null }));
        var another = RandomNumberGenerator.GetBytes(32);
        var rotating = good with { EncryptionKey = another, OldEncryptionKeys = [new byte[32]] };
        Assert.Contains("stop them all first", await RefusalAsync(rotating));
        var empty = good with { Database = await pair.B.Databases.CreateAsync() };
        Assert.Contains("mynah restore --database", await RefusalAsync(empty));
        var absent = DatabaseUrl.Parse($"postgres://mynah:hunter@{good.Database!["host"]}/absent").Value;
        Assert.Equal(
            $"cannot open {absent}: 3D000: database \"absent\" does not exist",
            await RefusalAsync(good with { Database = absent }));

        pair.B.Folder.Write("server/encryption.key", Convert.ToBase64String(new byte[32]));
        await pair.B.RestartAsync(_ => good with { EncryptionKey = null });
        Assert.Equal(HttpStatusCode.Conflict, (await pair.B.Admin.SendAsync("POST", "/api/secrets-key/rotate")).Status);
    }
}
