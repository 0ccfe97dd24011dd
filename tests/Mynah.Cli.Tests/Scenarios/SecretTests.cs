namespace Mynah.Cli.Tests.Scenarios;

public sealed class SecretTests : Scenario
{
    private const string Workflow = """
        steps:
          - name: s
            image: sh
            environment: {A: {from_secret: first}, B: {from_secret: second}}
            commands: ['echo "$A $B"', 'echo "$A $B" | tr a-z A-Z']
        """;

    [Fact]
    public async Task FromAPipeAndTheCommandLine_TheCommandLineWinsAndBothAreMasked()
    {
        App.Write(".mynah.yaml", Workflow);

        var run = await App.ShellAsync("""
            second=quince-9023 mynah run --json --secret second \
              --secrets-file <(printf 'FIRST=plum-4471\nsecond=overruled\n')
            """);

        Assert.Contains("******** ********", run.Exits(0).Log);
        Assert.Contains("PLUM-4471 QUINCE-9023", run.Log);
    }

    [Fact]
    public async Task Missing_RefusedWithItsLineBeforeAnythingRuns()
    {
        App.Write(".mynah.yaml", Workflow);

        var run = await App.RunAsync("run", "--secret", "first=x");

        run.IsRefused("there is no secret \"second\"");
        Assert.Contains(".mynah.yaml:4:", run.Errors);
        Assert.Contains("pass --secret second=VALUE", run.Errors);
    }

    [Fact]
    public async Task IdentityToken_RefusedUnlessASecretStandsIn()
    {
        App.Write(".mynah.yaml", "steps: [{image: sh, id_tokens: {JWT: {aud: a}}, commands: ['echo $JWT | tr p P']}]");

        (await App.RunAsync("run")).IsRefused("only a server signs identity tokens");

        Assert.Contains("Plum-4471", (await App.RunAsync("run", "--json", "--secret", "JWT=plum-4471")).Exits(0).Log);
    }

    [Fact]
    public async Task ValueWithoutAName_NotRepeated()
    {
        App.Write(".mynah.yaml", Workflow);

        var run = await App.RunAsync("run", "--secret", "plum-4471");

        run.IsRefused("--secret number 1 is not K=V");
        Assert.DoesNotContain("plum", run.Errors);
    }
}
