using static Mynah.Testing.TestWorkflow;

namespace Mynah.Server.Tests.Runs.Pipelines;

public sealed class SupersedingTests
{
    private const string Forever = "echo begun; sleep 1000";

    [Fact]
    public async Task CancelledPushes_TheirChangedFilesAreTestedByTheNext()
    {
        await using var server = await TestServer.StartAsync();
        var app = server.Checkout();
        app.Push(Script("all"), Script("tool", keys: "when: {path: 'tool/**'}"));
        await app.PostAsync("/1/cancel");

        app.Push(("tool/main.c", "broken"));
        app.Push(("README.md", "one"));
        app.Push(("NEWS.md", "two"));

        Assert.Equal("killed", (await app.PipelineAsync(2)).Text("status"));
        var last = await app.PipelineAsync(4);
        Assert.Equal(["NEWS.md", "README.md", "tool/main.c"], last["changed_files"]!.AsArray().GetValues<string>());
        Assert.Equal("pending", last.Workflow("tool").Text("state"));
    }

    [Fact]
    public async Task PushThatRunsNothing_CancelsNothing()
    {
        await using var server = await TestServer.StartAsync();
        var app = server.Checkout();
        app.Push(Script("tool", keys: "when: {path: 'tool/**'}"), ("tool/main.c", "broken"));

        app.Push(("README.md", "one"));

        Assert.Equal("pending", (await app.PipelineAsync(1)).Text("status"));
    }

    [Theory]
    [InlineData("true", "killed")]
    [InlineData("false", "failure")]
    public async Task UninterruptibleWorkflow_FinishesWhileTheOthersAreCancelled(string migration, string status)
    {
        await using var server = await TestServer.StartAsync();
        server.StartAgent();
        var (app, gate) = (server.Checkout(), server.Gate());
        app.Push(
            Script("docs", Forever),
            Script("migrate", $"echo begun; {gate.Wait}; echo migrated; {migration}", "interruptible: false"));
        await app.AwaitLineAsync(1, "migrate", "begun");
        await app.AwaitLineAsync(1, "docs", "begun");

        app.Push();

        await app.AwaitWorkflowAsync(1, "docs", "killed");
        gate.Open();
        await app.AwaitAsync(1, status);
        Assert.Equal("begun\nmigrated\n", await app.LogAsync(1, "migrate"));
    }

    [Fact]
    public async Task ApprovedWorkflow_SurvivesAPushButNotAPersonsCancel()
    {
        await using var server = await TestServer.StartAsync();
        server.StartAgent();
        var (app, gate) = (server.Checkout(), server.Gate());
        app.Push(
            Script("migrate", $"echo begun; {gate.Wait}", "approval: true"),
            Script("ship", Forever, "depends_on: [migrate]"));
        await app.PostAsync("/1/approve");
        await app.AwaitLineAsync(1, "migrate", "begun");

        app.Push();
        gate.Open();

        await app.AwaitLineAsync(1, "ship", "begun");
        Assert.Null((await app.PipelineAsync(1))["cancel_info"]);
        await app.PostAsync("/1/cancel");
        Assert.Equal(["success", "killed"], (await app.AwaitAsync(1, "killed"))["workflows"].Each("state"));
    }
}
