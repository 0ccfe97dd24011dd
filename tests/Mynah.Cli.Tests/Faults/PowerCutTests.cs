using static Mynah.Testing.TestWorkflow;

namespace Mynah.Cli.Tests.Faults;

/// <summary>Runs alone: any other run on the same engine would sweep what the dead agent has left.</summary>
[CollectionDefinition(nameof(PowerCutTests), DisableParallelization = true)]
[Collection(nameof(PowerCutTests))]
public sealed class PowerCutTests
{
    [Fact]
    public async Task AgentKilledWithItsSweeperAndRestarted_SweepsAndDeliversWhatItHadKept()
    {
        using var site = new Installation();
        site.UseEngine();
        var server = await site.StartServerAsync("--no-agent");
        var agent = await site.StartAgentAsync();
        var app = site.Checkout();
        app.Push(Script("build", KilledAgentTests.TwoLines, image: TestEngine.Shell));
        await app.AwaitLineAsync(1, "build", "early");

        // With the server away, the second line is in the journal and nowhere else.
        await server.KillAsync();
        Containers.Touch(agent, "/tmp/go");
        await Eventually.TrueAsync(() =>
            Tool.Try(site.PathOf("agent"), "grep", "-rq", "overdue", "journals").ExitCode == 0);
        agent.Dispose();
        await site.StartServerAsync("--no-agent");
        Assert.NotEmpty(EngineObjects.Of(agent.Process.Identity));

        await site.StartAgentAsync();

        var pipeline = await app.AwaitAsync(1, "error");
        Assert.Equal("its agent was killed while it ran", pipeline.Workflow("build").Text("error"));
        Assert.Equal("early\noverdue\n", await app.LogAsync(1, "build"));
        await Containers.AwaitSweptAsync(agent);
        await Eventually.TrueAsync(() => Directory.GetFiles(site.PathOf("agent/journals")).Length == 0);
    }
}
