namespace Mynah.Cli.Tests.Commands;

public sealed class LintTests : Scenario
{
    [Fact]
    public async Task ProblemsInSeveralFiles_AllReportedFromWhereTheUserStands()
    {
        App.Write(".mynah/a.yaml", "steps:\n  - name: s\n    imgae: sh\n");
        App.Write(".mynah/b.yaml", "when: {event: tag}\nsteps: 3\n");
        App.Current = Path.GetDirectoryName(App.Write("sub/file", ""))!;
        App.Commit();

        var lint = (await App.RunAsync("lint")).Exits(2);

        Assert.Contains("../.mynah/a.yaml:3:5: error: ", lint.Errors);
        Assert.Contains("^^^^^ unknown key; did you mean \"image\"?", lint.Errors);
        Assert.Contains("../.mynah/b.yaml:2:", lint.Errors);
        Assert.Equal("2 errors, 0 warnings\n", lint.Output);
    }

    [Fact]
    public async Task Warning_RefusedOnlyWhenStrict()
    {
        App.WriteScript(".mynah.yaml", "echo ${CI_COMMIT_MESSAGE}");

        Assert.Equal("0 errors, 1 warning\n", (await App.RunAsync("lint")).Exits(0).Output);
        (await App.RunAsync("lint", "--strict")).Exits(2);
    }

    [Fact]
    public async Task SecretNotGivenAndNoEngine_NoProblem()
    {
        App.Write(".mynah.yaml", "steps: [{name: s, image: go, commands: [x], environment: {A: {from_secret: a}}}]");

        Assert.Equal("No problems found\n", (await App.RunAsync("lint")).Exits(0).Output);
    }
}
