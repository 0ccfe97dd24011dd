namespace Mynah.Cli.Tests.Commands;

public sealed class RemoteControlTests(SharedServer shared) : ServerScenario(shared)
{
    [Fact]
    public async Task Approval_IsAwaitedGivenOrAskedFor()
    {
        App.WriteScript(".mynah/deploy.yaml", "echo deployed", "approval: {required: true}");

        var waiting = (await App.RunAsync("run", "--remote", "--json")).Exits(3);
        var approved = (await App.RunAsync("run", "--remote", "--json", "--approve")).Exits(0);

        Assert.Equal("blocked", waiting.Statuses("workflow")["deploy"]);
        Assert.Contains("deployed", approved.Log);

        using var terminal = new Terminal(App);
        await terminal.StartAsync("mynah run --remote");
        await terminal.ShowsAsync("Run deploy? [y/N]");
        terminal.Type("y");
        Assert.Contains("[s] deployed", await terminal.EndAsync(0));
    }

    [Fact]
    public async Task Interrupt_CancelsItOnTheServer()
    {
        App.WriteScript(".mynah.yaml", $"touch {App.Beside("started")}; sleep 600");
        using var call = App.Start("run", "--remote", "--json");
        await Eventually.TrueAsync(() => File.Exists(App.Beside("started")));

        call.Signal("TERM");

        var run = (await call.OutcomeAsync()).Exits(130);
        Assert.Contains("killed", run.Statuses("step").Values);
        Assert.Equal("killed", (string?)(await Api.GetAsync(await LatestDirectRunAsync()))["status"]);
    }
}
