using Dapper;
using Mynah.Server.Platform.Data;

namespace Mynah.Server.Tests.Admin.Monitoring;

public sealed class MonitoringTests
{
    [Fact]
    public async Task Metrics_NeedTheirToken_CountEachPipelineOnce_AndPassPromtool()
    {
        await using var server = await TestServer.StartAsync();
        Assert.Equal(HttpStatusCode.NotFound, (await server.Admin.SendAsync("GET", "/metrics")).Status);
        await server.RestartAsync(options => options with { PrometheusToken = "scraper" });
        Assert.Equal(HttpStatusCode.Unauthorized, (await server.Admin.SendAsync("GET", "/metrics")).Status);
        server.StartAgent();
        var checkout = server.Checkout();
        checkout.Git("checkout", "--quiet", "-b", "say\"so");
        checkout.Push((".woodpecker/test.yaml", "steps: [{name: fail, image: sh, commands: [exit 1]}]"));
        await checkout.AwaitAsync(1, "failure");
        checkout.Push(
            (".woodpecker/test.yaml", "labels: {no: agent}\nsteps: [{name: a, image: sh, commands: [echo]}]"),
            (".woodpecker/then.yaml", "depends_on: [test]\nsteps: [{name: a, image: sh, commands: [echo]}]"));

        await server.As("scraper").SendAsync("GET", "/metrics");
        var text = (await server.As("scraper").SendAsync("GET", "/metrics")).Text;

        const string Step = """{repo="acme/app",workflow="test",step="fail",type="commands"}""";
        string[] expected =
        [
            """woodpecker_pipeline_count{repo="acme/app",branch="say\"so",status="failure",pipeline="total"} 1""",
            $"woodpecker_step_failures_total{Step} 1", $"woodpecker_step_duration_seconds_count{Step} 1",
            "woodpecker_pending_steps 1", "woodpecker_waiting_steps 1", "woodpecker_running_steps 0",
            "woodpecker_worker_count 4", "woodpecker_pipeline_total_count 2", "woodpecker_repo_count 1",
            "woodpecker_user_count 1",
        ];
        Assert.All(expected, line => Assert.Contains($"\n{line}\n", text));
        Tool.Require("promtool");
        server.Folder.Write("metrics", text);
        Tool.Run(server.Folder.Path, "sh", "-c", "promtool check metrics <metrics");
    }

    [Fact]
    public async Task Server_TellsItsVersionLogLevelAndHealth()
    {
        await using var server = await TestServer.StartAsync();
        const string Line = "GET /version: 200";

        Assert.Equal(Protocol.Product.Version, (string?)(await server.Anonymous.GetAsync("/version"))["version"]);
        Assert.Equal("info", (string?)(await server.Admin.GetAsync("/api/log-level"))["log-level"]);
        Assert.DoesNotContain(server.Log, line => line.Contains(Line));
        Assert.Contains("one of trace", (await server.Admin.SendAsync("POST", "/api/log-level", "{}")).Text);
        await server.Admin.PostAsync("/api/log-level", """{"log-level": "debug"}""");
        await server.Anonymous.GetAsync("/version?token=hush");
        await Eventually.TrueAsync(() => server.Log.Any(line => line.Contains(Line)));
        Assert.DoesNotContain(server.Log, line => line.Contains("hush"));

        Assert.Equal(HttpStatusCode.NoContent, (await server.Anonymous.SendAsync("HEAD", "/healthz")).Status);
        await server.Service<Database>().WriteAsync(transaction =>
            transaction.Db.ExecuteAsync("DROP TABLE migrations"));
        Assert.Equal(HttpStatusCode.ServiceUnavailable, (await server.Anonymous.SendAsync("GET", "/healthz")).Status);
    }
}
