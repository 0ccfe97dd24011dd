using static Mynah.Testing.TestWorkflow;

namespace Mynah.Cli.Tests.Faults;

public sealed class DrainTests
{
    [Fact]
    public async Task TerminatedAgent_EndsWhatItHasAndTakesNoMore_UnlessToldTwice()
    {
        using var site = new Installation();
        await site.StartServerAsync("--no-agent");
        var agent = await site.StartAgentAsync();
        var (app, gate) = (site.Checkout(), site.Gate());
        app.Push(
            Script("a", $"echo begun; {gate.Wait}; echo done"),
            Script("b", "echo begun; sleep 1000", "depends_on: [a]"));
        await app.AwaitLineAsync(1, "a", "begun");

        agent.Process.Signal("TERM");

        await Eventually.TrueAsync(async () =>
            (await site.Admin.GetAsync("/api/agents")).Each("state") is ["draining"]);
        gate.Open();
        Assert.Equal(0, await agent.Process.ExitCodeAsync());
        Assert.Equal(["success", "pending"], (await app.PipelineAsync(1))["workflows"].Each("state"));
        Assert.Equal("begun\ndone\n", await app.LogAsync(1, "a"));

        // A signal that follows the first at once counts as its echo, so it is sent until it counts.
        agent = await site.StartAgentAsync();
        await app.AwaitLineAsync(1, "b", "begun");
        await Eventually.TrueAsync(() => Tool.Try("/", "sh", "-c", $"kill {agent.Process.Identity.Id}").ExitCode != 0);
        Assert.Equal("its agent was stopped while it ran", (await app.PipelineAsync(1)).Workflow("b").Text("error"));
    }

    [Fact]
    public async Task TerminatedServer_WaitsForItsOwnAgentAndKeepsItsQueue()
    {
        using var site = new Installation();
        var server = await site.StartServerAsync();
        var (app, gate) = (site.Checkout(), site.Gate());
        app.Push(
            Script("a", $"echo begun; {gate.Wait}; echo kept > out", "artifacts: [out]"),
            Script("b", "cat out", "depends_on: [a]"));
        await app.AwaitLineAsync(1, "a", "begun");

        server.Process.Signal("TERM");

        await server.AwaitLogAsync("draining");
        gate.Open();
        Assert.Equal(0, await server.Process.ExitCodeAsync());
        Assert.DoesNotContain("b: started", server.Log);
        await site.StartServerAsync();
        await app.AwaitAsync(1, "success");
        Assert.Equal("kept\n", await app.LogAsync(1, "b"));
    }
}
