using static Mynah.Testing.TestWorkflow;

namespace Mynah.Cli.Tests.Faults;

public sealed class KilledAgentTests
{
    internal const string TwoLines =
        "echo early; until test -e /tmp/go; do sleep 0.1; done; echo overdue; sleep 1000";

    [Fact]
    public async Task KilledForGood_ItsContainersGoAndItsWorkflowEndsAndIsNotRunAgain()
    {
        using var site = new Installation();
        site.UseEngine();
        await site.StartServerAsync("--no-agent", "--lease", "8s");
        var agent = await site.StartAgentAsync();
        var app = site.Checkout();
        app.Push(
            Script("build", TwoLines, image: TestEngine.Shell),
            Script("tell", keys: "depends_on: [build]\nruns_on: [failure]", image: TestEngine.Shell));
        await app.AwaitLineAsync(1, "build", "early");
        Assert.NotEmpty(EngineObjects.Of(agent.Process.Identity));

        await agent.KillAsync();

        await Containers.AwaitSweptAsync(agent);
        var other = await site.StartAgentAsync("other");
        var pipeline = await app.AwaitAsync(1, "error");
        Assert.Equal(["error", "success"], pipeline["workflows"].Each("state"));
        Assert.Equal("its agent was lost: nothing was heard from it for 8 s", pipeline.Workflow("build").Text("error"));
        Assert.Equal("killed", pipeline.Step("build").Text("state"));
        Assert.Equal("early\n", await app.LogAsync(1, "build"));
        Assert.DoesNotContain("build: started", other.Log);
    }

    [Theory]
    [InlineData("killed")]
    [InlineData("frozen")]
    public async Task LostBeforeItStarts_AnotherAgentRunsTheWorkflowOnce(string fate)
    {
        using var site = new Installation();
        await site.StartServerAsync("--no-agent", "--lease", fate == "frozen" ? "12s" : "1h");
        var first = await site.StartAgentAsync("first");
        var (app, runs) = (site.Checkout(), site.PathOf("runs"));
        await site.Admin.PostAsync("/api/queue/pause");
        app.Push(Script("build", $"echo $CI_PIPELINE_NUMBER >> {runs}"));
        first.Process.Signal("STOP");
        await site.Admin.PostAsync("/api/queue/resume");
        await app.AwaitAsync(1, seen => seen.Workflow("build").Text("reason") == "waiting for its agent to start it");

        if (fate == "killed")
        {
            await first.KillAsync();
        }

        var second = await site.StartAgentAsync("second");
        await app.AwaitAsync(1, "success");
        Assert.Contains("build: success", second.Log);

        if (fate == "frozen")
        {
            // It wakes up to an offer that is no longer its own.
            first.Process.Signal("CONT");
            await Eventually.TrueAsync(() => first.Log.Split("connected to").Length > 2);
            first.Process.Signal("TERM");
            Assert.Equal(0, await first.Process.ExitCodeAsync());
        }

        Assert.Equal("1\n", File.ReadAllText(runs));
    }
}
