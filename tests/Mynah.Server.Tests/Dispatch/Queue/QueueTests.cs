using static Mynah.Testing.TestWorkflow;

namespace Mynah.Server.Tests.Dispatch.Queue;

public sealed class QueueTests
{
    [Fact]
    public async Task LabelsAndCapacity_DecideWhoRunsAndEachWaitIsExplained()
    {
        await using var server = await TestServer.StartAsync();
        var (app, gate) = (server.Checkout(), server.Gate());
        app.Push(
            Script("a", gate.Wait),
            Script("b"),
            Script("c", keys: "depends_on: [a]"),
            Script("gpu", keys: "labels: {gpu: [big, small]}"));
        Assert.EndsWith("no agent is connected", (await app.PipelineAsync(1)).Workflow("a").Text("reason"));

        server.StartAgent(options => options with { Capacity = 1, Name = "plain" });
        var plain = (await app.AwaitWorkflowAsync(1, "a", "running")).Text("agent_id");

        Assert.Equal(
            [
                null,
                "waiting for a free agent; the one that suits it is busy",
                "waiting for a",
                "waiting for an agent with the labels gpu=big|small, repo=acme/app; no connected agent has them",
            ],
            (await app.PipelineAsync(1))["workflows"].Each("reason"));
        var queue = await server.Admin.GetAsync("/api/queue/info");
        Assert.Equal(["plain"], queue["running"].Each("agent_name"));
        Assert.Equal(["b", "gpu"], queue["pending"].Each("name"));
        Assert.Equal("running", queue["waiting_on_deps"]![0]!["dep_status"]!.Text(queue["running"].Each("id")[0]!));
        Assert.Equal(
            """{"worker_count":0,"pending_count":2,"waiting_on_deps_count":1,"running_count":1}""",
            queue["stats"]!.ToJsonString());
        Assert.Equal(["a"], (await server.Admin.GetAsync($"/api/agents/{plain}/tasks")).Each("name"));
        Assert.Equal(["acme/app"], (await server.Admin.GetAsync("/api/pipelines")).Each("full_name"));

        server.StartAgent(options => options with { Labels = new Dictionary<string, string> { ["!gpu"] = "small" } });
        await app.AwaitWorkflowAsync(1, "gpu", "success");
        Assert.Equal("pending", (await app.PipelineAsync(1)).Workflow("b").Text("state"));
        gate.Open();
        var agents = (await app.AwaitAsync(1, "success"))["workflows"].Each("agent_id");
        Assert.Equal([true, true, true, false], agents.Select(agent => agent == plain));
        Assert.Empty((await server.Admin.GetAsync("/api/pipelines")).AsArray());
    }

    [Fact]
    public async Task SeveralKindsBehindManyThatNoAgentSuits_GoOutOldestFirst()
    {
        await using var server = await TestServer.StartAsync();
        var (app, lib) = (server.Checkout(), server.Checkout("acme/lib"));
        var many = $"{{labels: {{gpu: big}}, matrix: {{N: [{string.Join(", ", Enumerable.Range(0, 210))}]}}, ";
        app.Push(
            (".woodpecker/a.yaml", many + "steps: [{image: sh}]}"),
            Script("b"),
            Script("c", keys: "labels: {backend: local}"),
            Script("d"));
        lib.Push(Script("e"));
        await lib.PostAsync("");
        using var agent = await PuppetAgent.DialAsync(server, PuppetAgent.Greeting());

        foreach (var title in (string[])["app #1 b", "app #1 c", "app #1 d", "lib #1 e", "lib #2 e"])
        {
            var job = await agent.StartAsync();
            Assert.Equal($"acme/{title}", job.Title);
            await agent.SucceedAsync(job);
        }

        async Task<List<string?>> ListAsync(string query) =>
            (await server.Admin.GetAsync(await lib.RouteAsync($"/pipelines?{query}"))).Each("number");
        var author = Uri.EscapeDataString((await lib.PipelineAsync(1)).Text("author")!);
        Assert.Equal(["2", "1"], await ListAsync($"author={author}&event=push,manual,push&status=success"));
        Assert.Equal(["1"], await ListAsync($"author={author}&branch=main&perPage=1&page=2"));
        Assert.Equal(["2"], await ListAsync($"author={(await lib.PipelineAsync(2)).Text("sender")}&event=manual"));
        Assert.Empty(await ListAsync("event=unknown'"));
    }

    [Fact]
    public async Task Concurrency_RunsOneAtATimeOldestFirst()
    {
        await using var server = await TestServer.StartAsync();
        server.StartAgent();
        var (app, gate, order) = (server.Checkout(), server.Gate(), server.Folder["order"]);
        var script = $"echo in $CI_PIPELINE_NUMBER >> {order}; {gate.Wait}; echo out >> {order}";
        app.Push(Script("ship", script, "concurrency: {limit: 1, group: live}"), Script("test"));
        await app.PostAsync("");
        await app.PostAsync("/1");

        await app.AwaitWorkflowAsync(3, "test", "success");
        Assert.Equal(
            "waiting for the concurrency group \"live\", which runs 1 at a time",
            (await app.PipelineAsync(3)).Workflow("ship").Text("reason"));
        gate.Open();

        await app.AwaitAsync(3, "success");
        Assert.Equal(["in 1", "out", "in 2", "out", "in 3", "out"], File.ReadAllLines(order));
    }

    [Fact]
    public async Task AgolaPipelines_TakeTurnsByBranchAndCancelNothing()
    {
        await using var server = await TestServer.StartAsync();
        server.StartAgent();
        var app = server.Checkout();
        app.Push((".agola/config.yml", """
            runs:
              - name: first
                tasks:
                  - {name: t, approval: true, runtime: {containers: [{image: sh}]}, steps: [{run: exit 1}]}
              - name: second
                tasks:
                  - {name: t, runtime: {containers: [{image: sh}]}, steps: [{run: exit 0}]}
            """));
        app.Push();
        app.Push();
        app.TryPush("HEAD:refs/heads/other");

        await app.AwaitAsync(4, "blocked");
        Assert.Equal("waiting for first/t", (await app.AwaitAsync(1, "blocked")).Workflow("second/t").Text("reason"));
        Assert.Equal(
            "waiting for pipeline #1 of refs/heads/main to end",
            (await app.PipelineAsync(3)).Workflow("first/t").Text("reason"));

        await app.PostAsync("/2/cancel");
        Assert.Equal("pending", (await app.PipelineAsync(3)).Text("status"));
        await app.PostAsync("/1/approve");
        Assert.Equal(["failure", "success"], (await app.AwaitAsync(1, "failure"))["workflows"].Each("state"));
        await app.AwaitAsync(3, "blocked");
    }

    [Fact]
    public async Task PausedQueue_HandsOutNothingEvenAfterARestart()
    {
        await using var server = await TestServer.StartAsync();
        server.StartAgent();
        var (app, gate) = (server.Checkout(), server.Gate());
        app.Push(Script("a", gate.Wait), Script("b", keys: "depends_on: [a]"));
        await app.AwaitWorkflowAsync(1, "a", "running");

        await server.Admin.PostAsync("/api/queue/pause");
        var idle = server.Admin.SendAsync("GET", "/api/queue/norunningpipelines");
        Assert.Equal("true", (await server.Admin.GetAsync("/api/queue/info")).Text("paused"));
        Assert.False(idle.IsCompleted);
        gate.Open();
        Assert.Equal(HttpStatusCode.NoContent, (await idle).Status);
        await server.RestartAsync();
        await Eventually.TrueAsync(async () =>
            (await server.Admin.GetAsync("/api/agents")).Each("state") is ["online"]);

        var waiting = await app.PipelineAsync(1);
        Assert.Equal([null, "waiting, because the queue is paused"], waiting["workflows"].Each("reason"));
        await server.Admin.PostAsync("/api/queue/resume");
        await app.AwaitAsync(1, "success");
    }
}
