using Microsoft.Extensions.Time.Testing;
using static Mynah.Testing.TestWorkflow;

namespace Mynah.Server.Tests.Runs.Pipelines;

public sealed class StoppingTests
{
    private const string Forever = "echo begun; sleep 1000";

    [Fact]
    public async Task LaterPushOrCancel_StopsWhatRunsAndSkipsTheRest()
    {
        await using var server = await TestServer.StartAsync();
        server.StartAgent();
        var app = server.Checkout();
        app.Push(Script("build", Forever), Script("ship", keys: "depends_on: [build]\nruns_on: [success, failure]"));
        await app.AwaitLineAsync(1, "build", "begun");
        app.TryPush("HEAD:refs/heads/other");

        app.Push();

        var superseded = await app.AwaitAsync(1, "killed");
        Assert.Equal("3", superseded["cancel_info"]!.Text("superseded_by"));
        Assert.Equal(["killed", "skipped"], superseded["workflows"].Each("state"));
        Assert.Equal("killed", superseded.Step("build").Text("state"));
        Assert.StartsWith("begun\n", await app.LogAsync(1, "build"));

        await app.AwaitLineAsync(3, "build", "begun");
        await app.PostAsync("/3/cancel");
        Assert.Equal("admin", (await app.AwaitAsync(3, "killed"))["cancel_info"]!.Text("canceled_by_user"));
        Assert.Null((await app.AwaitAsync(2, "running"))["cancel_info"]);
    }

    [Fact]
    public async Task StepWithFailureCancel_StopsTheOtherWorkflows()
    {
        await using var server = await TestServer.StartAsync();
        server.StartAgent();
        var (app, gate) = (server.Checkout(), server.Gate());
        var (name, text) = Script("check", $"{gate.Wait}; false");
        app.Push(Script("build", Forever), (name, text + "\n    failure: cancel\n"));
        await app.AwaitLineAsync(1, "build", "begun");

        gate.Open();

        var pipeline = await app.AwaitAsync(1, "failure");
        Assert.Equal(["killed", "failure"], pipeline["workflows"].Each("state"));
        Assert.Equal("check", pipeline["cancel_info"]!.Text("canceled_by_step"));
    }

    [Fact]
    public async Task RepositoryTimeout_FailsTheWorkflowWithTheReason()
    {
        await using var server = await TestServer.StartAsync(options =>
            options with { DefaultTimeout = TimeSpan.FromMinutes(7), Lease = TimeSpan.FromMinutes(5) });
        var clock = new FakeTimeProvider(DateTimeOffset.UtcNow);
        server.StartAgent(options => options with { Clock = clock });
        var app = server.Checkout();
        app.Push(Script("build", Forever));
        await app.AwaitAsync(1, pipeline => pipeline.Step("build").Text("state") == "running");

        clock.Advance(TimeSpan.FromMinutes(7));

        // The agent's clock must go on, in case it has a pause to wait out.
        var ended = await app.AwaitAsync(1, pipeline =>
        {
            clock.Advance(TimeSpan.FromSeconds(1));
            return pipeline.Text("status") != "running";
        });
        Assert.Equal("failure", ended.Text("status"));
        Assert.Equal("it timed out after 7 min, the repository's limit", ended.Workflow("build").Text("error"));
    }
}
