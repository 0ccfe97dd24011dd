using System.Globalization;
using Mynah.Runner.Host;

namespace Mynah.Cli.Tests.Scenarios;

public sealed class StoppingTests : Scenario
{
    private const string InContainers = $$"""
        services: [{name: db, image: {{TestEngine.Shell}}, commands: [tail -f /dev/null]}]
        steps:
          - {name: s, image: {{TestEngine.Shell}}, commands: [echo "$((6 * 7))", tail -f /dev/null]}
          - {name: next, image: {{TestEngine.Shell}}, commands: [echo next]}
        """;

    [Fact]
    public async Task CtrlC_NothingLeftInTheEngine()
    {
        App.UseEngine();
        App.Write(".mynah.yaml", InContainers);
        using var terminal = new Terminal(App);
        await terminal.StartAsync("sh -c 'echo $$ > ../pid; exec mynah run'");
        await terminal.ShowsAsync("[s] 42");
        var run = await ProcessInAsync("pid");
        Assert.NotEmpty(EngineObjects.Of(run));

        terminal.Press("C-c");

        var screen = await terminal.EndAsync(130);
        Assert.Contains("Pipeline cancelled", screen);
        Assert.DoesNotContain("running", screen);
        Assert.Empty(EngineObjects.Of(run));
        Assert.Empty(App.ScratchFolders);
    }

    [Fact]
    public async Task Terminated_NoProcessLeftAndTheRestIsSkipped()
    {
        WriteDaemon();
        App.WriteScript(".mynah/later.yaml", "true", "depends_on: [first]");
        using var call = App.Start("run", "--json");
        var daemon = await ProcessInAsync("pid");

        call.Signal("TERM");

        var run = (await call.OutcomeAsync()).Exits(130);
        Assert.Equal(["killed", "skipped"], run.Statuses("workflow").Values);
        Assert.Equal("killed", (string?)run.Events[^1]["status"]);
        await Eventually.TrueAsync(() => daemon.HasEnded);
        Assert.Empty(App.ScratchFolders);
    }

    [Fact]
    public async Task TerminatedWhileTheReaderStalls_StillEnds()
    {
        WriteDaemon(before: "seq 100000;");
        using var call = App.Start("run");
        await ProcessInAsync("pid");

        call.Signal("TERM");

        Assert.Equal(130, await call.ExitCodeAsync());
        Assert.Empty(App.ScratchFolders);
    }

    [Fact]
    public async Task Killed_TheNextRunSweepsProcessesAndFolders()
    {
        WriteDaemon();
        using var call = App.Start("run");
        var daemon = await ProcessInAsync("pid");
        call.Signal("KILL");
        await call.ExitCodeAsync();
        Assert.False(daemon.HasEnded);
        Assert.NotEmpty(App.ScratchFolders);

        (await App.RunAsync("run", "--step", "clone")).Exits(0);

        await Eventually.TrueAsync(() => daemon.HasEnded);
        Assert.Empty(App.ScratchFolders);
    }

    [Fact]
    public async Task Killed_TheNextRunSweepsTheEngine()
    {
        App.UseEngine();
        App.Write(".mynah.yaml", InContainers);
        using var call = App.Start("run");

        // What the engine was still making at the kill is found only by a later sweep, so there may be several.
        await Eventually.TrueAsync(() => EngineObjects.Of(call.Identity).Count >= 4);
        call.Signal("KILL");
        await call.ExitCodeAsync();

        await Eventually.TrueAsync(async () =>
        {
            (await App.RunAsync("run", "--step", "clone")).Exits(0);
            return EngineObjects.Of(call.Identity).Count == 0;
        });
    }

    private void WriteDaemon(string before = "") =>
        App.WriteScript(".mynah/first.yaml", $"{before} tail -f /dev/null & echo $! > {App.Beside("pid")}; wait");

    private async Task<ProcessIdentity> ProcessInAsync(string name)
    {
        var file = App.Beside(name);
        await Eventually.TrueAsync(() => File.Exists(file) && File.ReadAllText(file).EndsWith('\n'));
        return ProcessIdentity.Of(int.Parse(File.ReadAllText(file), CultureInfo.InvariantCulture));
    }
}
