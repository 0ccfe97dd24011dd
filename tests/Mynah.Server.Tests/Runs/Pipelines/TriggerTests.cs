using static Mynah.Testing.TestWorkflow;

namespace Mynah.Server.Tests.Runs.Pipelines;

public sealed class TriggerTests
{
    [Fact]
    public async Task PushTagManualAndDeployment_EachRunsWithItsOwnVariables()
    {
        await using var server = await TestServer.StartAsync(options =>
            options with { Environment = new Dictionary<string, string> { ["REGION"] = "north" } });
        server.StartAgent();
        var app = server.Checkout();

        app.Push(Script("show", "echo $CI_PIPELINE_EVENT/$REGION/$CI_COMMIT_TAG/$WHO/$CI_PIPELINE_DEPLOY_TARGET"));
        app.Git("tag", "v1");
        app.TryPush("v1");
        var manual = await app.PostAsync("", """{"branch": "main", "variables": {"WHO": "a 'b'"}}""");
        var deployment = await app.PostAsync("/1?event=deployment&deploy_to=live&WHO=c&access_token=hush");

        string[] logs = ["push/north///", "tag/north/v1//", "manual/north//a 'b'/", "deployment/north//c/live"];
        foreach (var (index, expected) in logs.Index())
        {
            await app.AwaitAsync(index + 1, "success");
            Assert.Equal(expected + "\n", await app.LogAsync(index + 1, "show"));
        }

        Assert.Equal("a 'b'", manual["variables"]!.Text("WHO"));
        Assert.Equal(("1", "live"), (deployment.Text("parent"), deployment.Text("deploy_to")));
        Assert.DoesNotContain("hush", deployment.ToString());
        var route = await app.RouteAsync("/pipelines");
        Assert.Equal(["4", "2"], (await server.Admin.GetAsync(route + "?event=tag,deployment")).Each("number"));
        Assert.Equal(["2"], (await server.Admin.GetAsync(route + "?ref=tags&status=success")).Each("number"));
        Assert.Equal("4", (await server.Admin.GetAsync(route + "/latest")).Text("number"));

        (string Tail, string? Body, HttpStatusCode Status)[] refused =
        [
            ("", """{"branch": "none"}""", HttpStatusCode.NotFound),
            ("", """{"branch": "main~0"}""", HttpStatusCode.NotFound),
            ("", """{"variables": {"A=B": "c"}}""", HttpStatusCode.BadRequest),
            ("", """{"variables": {"A": null}}""", HttpStatusCode.BadRequest),
            ("", """{"variables": {"A": "\u0000"}}""", HttpStatusCode.BadRequest),
            ("", $$$"""{"variables": {"A": "{{{new string('x', 100_001)}}}"}}""", HttpStatusCode.BadRequest),
            ("/1/deploy", "{}", HttpStatusCode.BadRequest),
            ("/1/deploy", """{"deploy_to": "a\nb"}""", HttpStatusCode.BadRequest),
            ("/1/deploy", """{"deploy_to": "live", "variables": {"A=B": "c"}}""", HttpStatusCode.BadRequest),
            ("/1?event=tag", null, HttpStatusCode.BadRequest),
            ("/1/restart-failed", null, HttpStatusCode.BadRequest),
            ("/1/cancel", null, HttpStatusCode.BadRequest),
            ("/1/approve", null, HttpStatusCode.BadRequest),
            ("/9", null, HttpStatusCode.NotFound),
        ];
        foreach (var (rest, body, status) in refused)
        {
            Assert.Equal((rest, status), (rest, (await server.Admin.SendAsync("POST", route + rest, body)).Status));
        }
    }

    [Fact]
    public async Task BrokenConfig_IsAnErroredPipelineThatSupersedesNothing()
    {
        await using var server = await TestServer.StartAsync();
        var app = server.Checkout();
        app.Push(Script("build"));

        var said = app.Push((".woodpecker/build.yaml", "steps:\n  - name: test\n    imgae: sh\n"));

        Assert.Contains("pipeline #2 was refused", said);
        var pipeline = await app.AwaitAsync(2, "error");
        var error = pipeline["errors"]!.AsArray().First(problem => problem!.Text("is_warning") == "false")!;
        Assert.StartsWith(".woodpecker/build.yaml:", error.Text("message"));
        Assert.Contains("has no image", error.Text("message"));
        var configs = await server.Admin.GetAsync(await app.RouteAsync("/pipelines/2/config"));
        Assert.Equal([".woodpecker/build.yaml"], configs.Each("name"));
        Assert.Equal("pending", (await app.PipelineAsync(1)).Text("status"));
    }

    [Fact]
    public async Task PlatformFilter_IsJudgedByThePlatformLabel()
    {
        await using var server = await TestServer.StartAsync();
        var app = server.Checkout();
        var when = $"when: {{platform: {Runner.Backends.Platform.Host}}}";

        app.Push(
            Script("labelled", keys: $"{when}\nlabels: {{platform: {Runner.Backends.Platform.Host}}}"),
            Script("other", keys: $"{when}\nlabels: {{platform: plan9/mips}}"),
            Script("unlabelled", keys: when));

        var pipeline = await app.PipelineAsync(1);
        Assert.Equal(["labelled"], pipeline["workflows"].Each("name"));
        Assert.Equal(["other", "unlabelled"], pipeline["filtered_workflows"].Each("name"));
        Assert.All(pipeline["filtered_workflows"].Each("reason"), reason => Assert.Contains("platform", reason));
    }

    [Fact]
    public async Task StepThatNeedsAContainer_FailsOnALocalAgentBeforeAnythingRuns()
    {
        await using var server = await TestServer.StartAsync();
        server.StartAgent();
        var app = server.Checkout();

        app.Push((".woodpecker.yaml", """
            steps:
              - {name: first, image: sh, commands: [echo ran]}
              - {name: confined, image: sh, network_mode: none, commands: [echo ran]}
            """));

        var pipeline = await app.AwaitAsync(1, "failure");
        Assert.Matches(
            """^\.woodpecker\.yaml:3:\d+: step "confined" cannot run on its agent: "network_mode" needs a container$""",
            pipeline["workflows"]![0]!.Text("error"));
        Assert.Equal("skipped", pipeline.Step("first").Text("state"));
    }
}
