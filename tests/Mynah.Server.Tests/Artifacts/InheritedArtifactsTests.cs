using Dapper;
using Mynah.Server.Platform.Data;
using static Mynah.Testing.TestWorkflow;

namespace Mynah.Server.Tests.Artifacts;

public sealed class InheritedArtifactsTests
{
    private const string Deploy = "?event=deployment&deploy_to=";

    [Fact]
    public async Task Deployment_GetsTheArtifactsOfThePipelineThatItDeploys()
    {
        await using var server = await TestServer.StartAsync();
        server.StartAgent();
        var app = server.Checkout();
        app.Push(
            Script("build", "echo built by $CI_PIPELINE_NUMBER > out", "artifacts: [out]\nwhen: {event: push}"),
            Script("ship", "cat out || echo missing", "when: {event: deployment}"));
        await server.Admin.PatchAsync(await app.RouteAsync(), """{"allow_deploy": true}""");
        await app.AwaitAsync(1, "success");

        await app.PostAsync($"/1{Deploy}staging");
        await app.AwaitAsync(2, "success");
        await app.PostAsync($"/2{Deploy}production");
        await app.AwaitAsync(3, "success");

        Assert.Equal("built by 1\n", await app.LogAsync(2, "ship"));
        Assert.Equal("built by 1\n", await app.LogAsync(3, "ship"));
        Assert.Contains("\"build\" of pipeline #1", await app.LogAsync(3, "restore-artifacts"));

        await server.Service<Database>().WriteAsync(transaction => transaction.Db.ExecuteAsync(
            "DELETE FROM artifacts; UPDATE pipelines SET artifacts_expired = TRUE WHERE number = 1"));
        var late = await app.PostAsync($"/1{Deploy}staging");
        Assert.Contains("artifacts of pipeline #1 have expired", Assert.Single(late["errors"].Each("message")));
    }

    [Fact]
    public async Task Notifier_GetsTheNamesAndTheArtifactsOfFailedWorkflows()
    {
        await using var server = await TestServer.StartAsync();
        server.StartAgent();
        var app = server.Checkout();

        app.Push(
            Script("lint"),
            Script("test", "echo broke > report; false", "artifacts: {paths: report, when: always}"),
            Script("ship", keys: "depends_on: [lint, test]"),
            Script("tell", "echo $CI_FAILED_WORKFLOWS $(cat report)", "depends_on: [ship]\nruns_on: [any_failure]"));

        await app.AwaitAsync(1, "failure");
        Assert.Equal("test broke\n", await app.LogAsync(1, "tell"));
    }
}
