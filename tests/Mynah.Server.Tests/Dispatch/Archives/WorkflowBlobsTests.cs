using Mynah.Pipelines.Triggers;
using Mynah.Protocol.Agents;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Git;
using Mynah.Server.Platform.Data;
using Mynah.Server.Runs.Creation;
using static Mynah.Testing.TestWorkflow;

namespace Mynah.Server.Tests.Dispatch.Archives;

using Directory = System.IO.Directory;

public sealed class WorkflowBlobsTests
{
    [Fact]
    public async Task ForkAndDirectRun_WriteNoCacheThatABranchReads()
    {
        await using var server = await TestServer.StartAsync();
        server.StartAgent();
        var app = server.Checkout();
        static (string, string) Caching(string key, string mark) => Script(
            "build",
            $"cat store/mark 2>/dev/null || echo none; mkdir -p store; echo {mark} > store/mark",
            $"cache: [{{key: {key}, restore_keys: [deps-], paths: [store]}}]");
        app.Push(Caching("deps-1", "branch"));
        await app.AwaitAsync(1, "success");

        // The fork's commit comes by way of a branch whose push starts nothing.
        app.Commit(Caching("deps-2", "fork"));
        app.Git("commit", "--quiet", "--amend", "--message", "[skip ci]");
        app.TryPush("HEAD:refs/heads/fork");
        foreach (var number in new[] { 2, 3 })
        {
            await StartForkAsync(server, await app.IdAsync(), app.Git("rev-parse", "HEAD"));
            await app.AwaitAsync(number, "success");
        }

        var direct = await server.Admin.PostAsync(
            "/api/user/direct-runs/repository",
            """{"checkout":"c","name":"app"}""");
        var laptop = server.Checkout(direct.Text("full_name")!);
        laptop.Commit(Caching("deps-2", "direct"));
        laptop.TryPush("HEAD:refs/snapshots/1");
        await server.Admin.PostAsync("/api/user/direct-runs", $$$"""
            {"repository": {{{direct["id"]}}}, "snapshot": "refs/snapshots/1",
             "trigger": {"event": "push", "ref": "refs/heads/main", "branch": "main"}}
            """);
        await laptop.AwaitAsync(1, "success");
        app.Push(Caching("deps-2", "later"));
        await app.AwaitAsync(4, "success");

        Assert.Equal("none\n", await laptop.LogAsync(1, "build"));
        foreach (var (number, found) in new[] { (1, "none"), (2, "branch"), (3, "fork"), (4, "branch") })
        {
            Assert.Equal((number, found + "\n"), (number, await app.LogAsync(number, "build")));
        }

        var deployment = await server.Admin.SendAsync("POST", await app.RouteAsync("/pipelines/2?event=deployment"));
        Assert.Equal(HttpStatusCode.Forbidden, deployment.Status);
    }

    [Fact]
    public async Task Lease_OpensOnlyItsOwnWorkflowAndOnlyWhileItRuns()
    {
        await using var server = await TestServer.StartAsync(options => options with { MaxArchiveBytes = 100 });
        var (app, other) = (server.Checkout(), server.Checkout("acme/other"));
        app.Push(Script("a", keys: "artifacts: [x]"), Script("b"), Script("c", keys: "depends_on: [a]"));
        other.Push(Script("d"));
        using var agent = await PuppetAgent.DialAsync(server, PuppetAgent.Greeting(capacity: 4));
        var (a, b, d) = (await agent.StartAsync("a"), await agent.StartAsync("b"), await agent.StartAsync("d"));
        async Task<int> CallAsync(Job lease, string method, string route, string? body = null) =>
            (int)(await server.As(lease.Lease).SendAsync(method, route, body)).Status;
        static string Blob(Job job, string name) => $"{AgentRoutes.Blob(job.Id)}?name={name}";
        const string Artifact = "artifacts/own/0-1";

        Assert.Equal(200, await CallAsync(a, "PUT", Blob(a, Artifact), "1"));
        Assert.Equal(200, await CallAsync(a, "PUT", Blob(a, Artifact), "1"));
        Assert.Single(Directory.GetFiles(server.Folder["server/blobs/artifacts/0"]));
        Assert.Equal(200, await CallAsync(a, "PUT", Blob(a, "caches/own/key"), "1"));
        Assert.Equal(409, await CallAsync(b, "PUT", Blob(b, "caches/own/key"), "2"));
        Assert.Equal(413, await CallAsync(a, "PUT", Blob(a, "caches/own/big"), new string('1', 101)));
        Assert.Equal(404, await CallAsync(d, "GET", Blob(d, "caches/own/key")));
        Assert.Equal(401, await CallAsync(b, "GET", Blob(a, "caches/own/key")));
        Assert.Equal(403, await CallAsync(b, "PUT", Blob(b, Artifact), "2"));
        Assert.Equal(403, await CallAsync(b, "GET", Blob(b, Artifact)));
        string[] strays = ["caches/own/../../1/shared/key", "caches/1/shared/key", "logs/0/1", "caches/own/"];
        foreach (var name in strays)
        {
            Assert.Equal(400, await CallAsync(d, "GET", Blob(d, name)));
        }

        Assert.Equal(200, await CallAsync(a, "GET", "/git/acme/app.git/info/refs?service=git-upload-pack"));
        Assert.InRange(await CallAsync(a, "GET", "/git/acme/app.git/info/refs?service=git-receive-pack"), 401, 404);
        Assert.InRange(await CallAsync(a, "GET", "/git/acme/other.git/info/refs?service=git-upload-pack"), 401, 404);
        Assert.Equal(401, await CallAsync(a, "GET", await app.RouteAsync("/pipelines/1")));

        await agent.SucceedAsync(a);
        var c = await agent.StartAsync("c");
        Assert.Equal(200, await CallAsync(c, "GET", Blob(c, Artifact)));
        Assert.Equal(401, await CallAsync(a, "GET", Blob(a, "caches/own/key")));
    }

    private static async Task StartForkAsync(TestServer server, long id, string sha)
    {
        var repository = await server.Service<Database>().ReadAsync(db => db.FindRepositoryAsync(id));
        var commit = await server.Service<GitStore>().FindCommitAsync(id, sha, "refs/pull/1/head", default);
        var request = new PipelineRequest(repository!, EventKind.PullRequest, commit! with { Message = "A change" })
        {
            IsFork = true,
        };
        await server.Service<PipelineCreator>().CreateAsync(request, default);
    }
}
