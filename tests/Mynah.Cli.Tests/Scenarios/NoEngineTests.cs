namespace Mynah.Cli.Tests.Scenarios;

public sealed class NoEngineTests : Scenario
{
    [Fact]
    public async Task EveryImageIsAShell_RunsHereAndSaysSo()
    {
        App.WriteScript(".mynah.yaml", $"touch {App.Beside("ran")}");

        var run = (await App.RunAsync("run")).Exits(0);

        Assert.Contains("the steps run on this machine", run.Errors);
        Assert.True(File.Exists(App.Beside("ran")));
    }

    [Fact]
    public async Task PipeInAStepIsClosedEarly_ItsWriterEndsQuietly()
    {
        App.WriteScript(".mynah.yaml", "yes | head -n 1", "skip_clone: true");

        Assert.Equal(["+ yes | head -n 1", "y"], (await App.RunAsync("run", "--json")).Exits(0).Log);
    }

    [Fact]
    public async Task OneImageIsNoShell_NothingRuns()
    {
        App.WriteScript(".mynah/a.yaml", $"touch {App.Beside("ran")}");
        App.Write(".mynah/b.yaml", "steps:\n  - {name: test, image: golang, commands: [go test]}");

        var run = await App.RunAsync("run");

        run.IsRefused(".mynah/b.yaml:2:6: error: step \"test\" needs a container, but there is no container engine");
        Assert.Contains("--backend local", run.Errors);
        Assert.False(File.Exists(App.Beside("ran")));
    }

    [Fact]
    public async Task DockerAskedFor_ShellsDoNotRunHere()
    {
        App.WriteScript(".mynah.yaml", "true");

        (await App.RunAsync("run", "--backend", "docker")).IsRefused("there is no container engine");
    }

    [Fact]
    public async Task LocalAskedForWithAnImageThatIsNoShell_Refused()
    {
        App.Write(".mynah.yaml", "steps: [{name: test, image: golang, commands: [go test]}]");

        (await App.RunAsync("run", "--backend", "local")).IsRefused("step \"test\" cannot run on the local backend");
    }
}
