using static Mynah.Testing.TestWorkflow;

namespace Mynah.Cli.Tests.Faults;

public sealed class FullDiskTests : IDisposable
{
    private const int Lines = 400_000;

    private readonly Installation _site = new();
    private string _filler = "";

    public void Dispose() => _site.Dispose();

    [Fact]
    public async Task ServersDiskFills_ErrorsAreClearAndTheBuildLosesNothing()
    {
        await MountSmallDiskAsync();
        var server = await _site.StartServerAsync("--no-agent", "--lease", "8s");
        var agent = await _site.StartAgentAsync();
        var (app, gate) = await StartBuildAsync();

        Fill();
        gate.Open();

        await agent.AwaitLogAsync("the server's disk is full");
        var refusal = await _site.Admin.SendAsync("POST", await app.RouteAsync("/pipelines"), "{}");
        Assert.Equal(HttpStatusCode.InsufficientStorage, refusal.Status);
        Assert.Contains("the server's disk is full", refusal.Text);
        app.Commit();
        var push = app.TryPush("HEAD");
        Assert.NotEqual(0, push.ExitCode);
        Assert.Contains("remote: error: the server's disk is full", push.Errors);

        // It outlasts the lease, and that is not held against the agent.
        await Task.Delay(TimeSpan.FromSeconds(9), TestContext.Current.CancellationToken);
        await server.AwaitLogAsync("/blob failed: the server's disk is full");
        Assert.Equal("running", (await app.PipelineAsync(1)).Text("status"));
        File.Delete(_filler);
        await AssertWholeAsync(app);

        // Killed while it cannot write, it still has a database.
        Fill();
        await _site.Admin.SendAsync("POST", await app.RouteAsync("/pipelines"), "{}");
        await server.KillAsync();
        File.Delete(_filler);
        await _site.StartServerAsync("--no-agent");
        await AssertWholeAsync(app);
        Assert.Contains("started", app.Push());
    }

    [Fact]
    public async Task DiskOfTheServerAndItsOwnAgentFills_TheStepWaitsAndLosesNothing()
    {
        await MountSmallDiskAsync();
        var server = await _site.StartServerAsync();
        var (app, gate) = await StartBuildAsync();

        Fill();
        gate.Open();

        await server.AwaitLogAsync("the agent's disk is full, so the step waits");
        File.Delete(_filler);
        await AssertWholeAsync(app);
    }

    private static async Task AssertWholeAsync(TestCheckout app)
    {
        await app.AwaitAsync(1, "success");
        Assert.Equal(string.Concat(Enumerable.Range(0, Lines + 1).Select(n => $"{n}\n")), await app.LogAsync(1, "a"));
        Assert.Equal("kept\n", await app.LogAsync(1, "b"));
    }

    private async Task<(TestCheckout, Gate)> StartBuildAsync()
    {
        var (app, gate) = (_site.Checkout(), _site.Gate());
        app.Push(
            Script("a", $"echo kept > out; echo 0; {gate.Wait}; seq {Lines}", "artifacts: [out]"),
            Script("b", "cat out", "depends_on: [a]"));
        await app.AwaitLineAsync(1, "a", "0");
        return (app, gate);
    }

    /// <summary>In a mount namespace of its own, so that it needs no root and goes with its process.</summary>
    private async Task MountSmallDiskAsync()
    {
        const string Mount = "mount -t tmpfs -o size=32m none \"$0\"";
        Tool.Require("unshare");
        var trial = Tool.Try("/", "unshare", "-rm", "sh", "-c", Mount, _site.Disk);
        Assert.SkipUnless(trial.ExitCode == 0, $"no tmpfs can be mounted here: {trial.Errors}");

        const string Hold = $"{Mount} && echo mounted && exec sleep 3600";
        var holder = _site.Start("unshare", "-rm", "sh", "-c", Hold, _site.Disk);
        await holder.AwaitLogAsync("mounted");
        var id = holder.Process.Identity.Id;
        _site.ServerWrapper = ["nsenter", "--target", $"{id}", "--user", "--mount", "--preserve-credentials"];
        _filler = $"/proc/{id}/root{_site.Disk}/filler";
    }

    private void Fill()
    {
        var filling = Tool.Try("/", "env", "LC_ALL=C", "dd", "if=/dev/zero", $"of={_filler}", "bs=1M", "count=64");
        Assert.Contains("No space", filling.Errors);
    }
}
