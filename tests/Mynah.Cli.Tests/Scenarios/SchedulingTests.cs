namespace Mynah.Cli.Tests.Scenarios;

public sealed class SchedulingTests : Scenario
{
    [Fact]
    public async Task IndependentWorkflows_RunAtOnce()
    {
        // Each end of a pipe waits for the other.
        Tool.Run("/", "mkfifo", App.Beside("pipe"));
        App.WriteScript(".mynah/a.yaml", $"echo met > {App.Beside("pipe")}");
        App.WriteScript(".mynah/b.yaml", $"cat {App.Beside("pipe")}");

        Assert.Contains("met", (await App.RunAsync("run", "--json")).Exits(0).Log);
    }

    [Fact]
    public async Task ParallelOne_OneWorkflowAtATime()
    {
        App.WriteScript(".mynah.yaml", "true", "matrix: {N: [1, 2, 3]}");

        var run = (await App.RunAsync("run", "--json", "--parallel", "1")).Exits(0);

        Assert.Equal(
            ["1 running", "1 success", "2 running", "2 success", "3 running", "3 success"],
            run.Events
                .Where(change => (string?)change["type"] == "workflow")
                .Select(change => $"{change["matrix"]!["N"]} {change["status"]}"));
    }

    [Fact]
    public async Task WorkflowAndStepPicked_OnlyTheyRunAndNeedTheirSecrets()
    {
        App.WriteScript(".mynah/build.yaml", "false");
        App.Write(".mynah/test.yaml", """
            depends_on: [build]
            steps:
              - {name: other, image: go, commands: [x], environment: {A: {from_secret: absent}}}
              - {name: s, image: sh, commands: [test -d .mynah]}
            """);

        var run = (await App.RunAsync("run", "--json", "--workflow", "test", "--step", "s")).Exits(0);

        Assert.Equal(
            ["test/clone", "test/s"],
            run.Statuses("step").Where(step => step.Value != "skipped").Select(step => step.Key));
    }

    [Theory]
    [InlineData("--workflow", "biuld", "there is no workflow \"biuld\"; did you mean \"build\"?")]
    [InlineData("--step", "anything", "there is no step \"anything\"; there are: clone, s")]
    public async Task UnknownNamePicked_Refused(string option, string name, string message)
    {
        App.WriteScript(".mynah/build.yaml", "true");

        (await App.RunAsync("plan", option, name)).IsRefused(message);
    }

    [Fact]
    public async Task Artifacts_WrittenOutAndTheLaterWorkflowWins()
    {
        App.WriteScript(".mynah/z.yaml", "mkdir out; echo z | tee out/both out/z", "artifacts: ['out/**']");
        App.WriteScript(".mynah/a.yaml", "echo a > out/both", "artifacts: [out/both]\ndepends_on: [z]");

        (await App.RunAsync("run", "--artifacts", "../got")).Exits(0);

        Assert.Equal("a\n", File.ReadAllText(App.Beside("got/out/both")));
        Assert.Equal("z\n", File.ReadAllText(App.Beside("got/out/z")));
    }

    [Fact]
    public async Task ApprovalWithoutATerminal_NotTakenFromThePipe()
    {
        App.WriteScript(".mynah/deploy.yaml", "true", "approval: {required: true}");

        var run = (await App.ShellAsync("echo y | mynah run --json")).Exits(3);

        Assert.Equal("blocked", run.Statuses("workflow")["deploy"]);
        Assert.Equal("blocked", (string?)run.Events[^1]["status"]);
    }

    [Fact]
    public async Task EverythingFilteredOut_SucceedsWithoutAnEngine()
    {
        App.Write(".mynah.yaml", "when: {event: tag}\nsteps: [{name: s, image: golang, commands: [x]}]");

        Assert.EndsWith("Nothing to run\n", (await App.RunAsync("run")).Exits(0).Output);
    }
}
