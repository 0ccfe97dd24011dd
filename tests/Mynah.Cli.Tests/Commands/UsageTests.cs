namespace Mynah.Cli.Tests.Commands;

public sealed class UsageTests : Scenario
{
    [Theory]
    [InlineData("rnu", "there is no command \"rnu\"; did you mean \"run\"?")]
    [InlineData("run --brnach=x", "there is no option \"--brnach\"; did you mean \"--branch\"?")]
    [InlineData("run --remot", "there is no option \"--remot\"; did you mean \"--remote\"?")]
    [InlineData("run --backend kubernetes --debug", "--debug cannot be used here")]
    [InlineData("run --backend kubernetes --backend-k8s-pod-labels a", "--backend-k8s-pod-labels: \"labels\" must be")]
    [InlineData("run --backend nomad", "--backend: \"nomad\" is not one of docker, local, kubernetes")]
    [InlineData("run --env", "--env needs a value: --env K=V")]
    [InlineData("run --parallel 0", "--parallel: \"0\" is not a whole number from 1 up")]
    [InlineData("run --cache-max-age soon", "--cache-max-age: ")]
    [InlineData("run --artifacts .mynah.yaml", "--artifacts: cannot make the folder")]
    [InlineData("plan nowhere", "there is no file or folder \"nowhere\"")]
    [InlineData("plan -hidden", "there is no option \"-hidden\"")]
    public async Task BadCommandLine_RefusedByName(string line, string message)
    {
        App.WriteScript(".mynah.yaml", "true");

        (await App.RunAsync(line.Split(' '))).IsRefused(message);
    }

    [Fact]
    public async Task AwkwardValues_ArriveAsTyped()
    {
        App.WriteScript(".mynah.yaml", """echo "$CI_COMMIT_MESSAGE|$CI_COMMIT_AUTHOR|$A|$B|$C" """);
        App.Variables["C"] = "inherited";

        var run = await App.RunAsync(
            "run", "--message", "-x --tag=1", "--author", "@bot", "--env", "A=b=c", "--env", "B=", "--env", "C",
            "--var", "a=", "--deploy-target=", "--json");

        Assert.Contains("-x --tag=1|@bot|b=c||inherited", run.Exits(0).Log);
    }

    [Fact]
    public async Task BadSettingInTheEnvironment_RefusedByItsVariable()
    {
        App.WriteScript(".mynah.yaml", "true");
        App.Variables["WOODPECKER_MAX_MATRIX"] = "many";

        (await App.RunAsync("plan")).IsRefused("WOODPECKER_MAX_MATRIX: \"many\"");
        (await App.RunAsync("plan", "--max-matrix", "3")).Exits(0);
    }

    [Fact]
    public async Task NoArguments_CommandsListed()
    {
        var help = (await App.RunAsync()).Exits(0).Output;

        Assert.All(["run", "plan", "lint", "jsonnet", "schema"], name => Assert.Contains($"\n  {name} ", help));
    }

    [Theory]
    [InlineData("run")]
    [InlineData("lint")]
    [InlineData("jsonnet")]
    public async Task Help_NamesOnlyOptionsThatTheManualHas(string command)
    {
        var manual = File.ReadAllText(SourceTree.PathOf("docs/reference/cli.md"));

        var help = (await App.RunAsync(command, "--help")).Exits(0).Output;

        var options = help.Split('\n').Where(line => line.StartsWith("  --", StringComparison.Ordinal)).ToList();
        Assert.NotEmpty(options);

        // Those of Kubernetes have a page of their own.
        options.RemoveAll(line => line.StartsWith("  --backend-k8s-", StringComparison.Ordinal));
        Assert.All(options, line => Assert.Contains($"`{line.Trim().Split(' ')[0]}", manual));
    }

    [Fact]
    public async Task Version_PrintedAlone() =>
        Assert.Matches(@"\A\d+\.\d+\.\d+\n\z", (await App.RunAsync("--version")).Exits(0).Output);

    [Fact]
    public async Task Schema_PrintedAsJson() =>
        Assert.NotNull(JsonNode.Parse((await App.RunAsync("schema")).Exits(0).Output)!["$schema"]);
}
