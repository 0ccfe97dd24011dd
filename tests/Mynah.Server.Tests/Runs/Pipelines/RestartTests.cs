using Dapper;
using Mynah.Server.Platform.Data;
using static Mynah.Testing.TestWorkflow;

namespace Mynah.Server.Tests.Runs.Pipelines;

public sealed class RestartTests
{
    [Fact]
    public async Task RestartOfWhatFailed_KeepsLogsArtifactsAndOutputsOfTheRest()
    {
        await using var server = await TestServer.StartAsync();
        server.StartAgent();
        var (app, mended) = (server.Checkout(), server.Gate());
        const string Build = "echo built $CI_PIPELINE_NUMBER | tee out; echo V=$CI_PIPELINE_NUMBER >> $CI_OUTPUT";
        var (name, text) = Script("ship", $"{mended.Check}; cat out; echo output $V", "depends_on: [build]");
        app.Push(
            Script("build", Build, "artifacts: [out]"),
            (name, text + "\n    environment: {V: {from_output: V}}\n"),
            Script("tell", "echo $CI_PIPELINE_NUMBER", "depends_on: [ship]\nruns_on: [success, failure]"));
        await app.AwaitAsync(1, "failure");
        await app.PostAsync("/1/restart-failed");
        await app.AwaitAsync(2, "failure");
        mended.Open();

        await app.PostAsync("/2/restart-failed");

        var kept = await app.AwaitAsync(3, "success");
        Assert.Equal(["1", null, null], kept["workflows"].Each("kept_from"));
        Assert.Equal(("2", "2"), (kept.Text("parent"), kept.Text("rerun_count")));
        Assert.Equal("built 1\n", await app.LogAsync(3, "build"));
        Assert.Equal("built 1\noutput 1\n", await app.LogAsync(3, "ship"));
        Assert.Equal("3\n", await app.LogAsync(3, "tell"));
        Assert.Equal("failure", (await app.PipelineAsync(1)).Text("status"));

        await app.PostAsync("/1");
        await app.AwaitAsync(4, "success");
        Assert.Equal("built 4\noutput 4\n", await app.LogAsync(4, "ship"));

        // A workflow whose artifacts have expired cannot be kept.
        await server.Service<Database>()
            .WriteAsync(transaction => transaction.Db.ExecuteAsync("DELETE FROM artifacts"));
        await app.PostAsync("/1/restart-failed");
        await app.AwaitAsync(5, "success");
        Assert.Equal("built 5\noutput 5\n", await app.LogAsync(5, "ship"));
    }
}
