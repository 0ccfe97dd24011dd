namespace Mynah.Cli.Tests.Scenarios;

public sealed class PathTests : Scenario
{
    private void WriteProject()
    {
        App.Write("note", "from the top\n");
        App.WriteScript(".mynah/build.yaml", "cat note");
        App.WriteScript(".mynah/test.yaml", "cat note", "depends_on: [build]");
        App.WriteScript("ci/other.yaml", "cat note");
    }

    [Theory]
    [InlineData("ci", null, "build test")]
    [InlineData("..", "app", "build test")]
    [InlineData(".", ".mynah/", "build test")]
    [InlineData(".", ".mynah/test.yaml", "test")]
    [InlineData(".", "ci", "other")]
    [InlineData("ci", "other.yaml", "other")]
    public async Task PathForm_RunsItsWorkflowsAtTheTopOfTheProject(string from, string? path, string workflows)
    {
        WriteProject();
        App.Commit();
        App.Current = Path.GetFullPath(from, App.Root);

        var run = (await App.RunAsync(path is null ? ["run", "--json"] : ["run", "--json", path])).Exits(0);

        Assert.Equal(workflows.Split(' '), run.Statuses("workflow").Keys);
        Assert.Equal(workflows.Split(' ').Length, run.Log.Count(line => line == "from the top"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task NoRepositoryOrNoCommit_Runs(bool hasRepository)
    {
        WriteProject();
        if (hasRepository)
        {
            App.Git("init", "--quiet");
        }

        Assert.Contains("from the top", (await App.RunAsync("run", "--json")).Exits(0).Log);
        Assert.Equal(hasRepository, Path.Exists($"{App.Root}/.git"));
    }

    [Fact]
    public async Task UncommittedWork_SeenAndLeftAlone()
    {
        App.WriteScript(".mynah.yaml", "cat edited untracked; test ! -e ignored; echo changed > edited");
        App.Write(".gitignore", "ignored");
        App.Write("edited", "old\n");
        App.Commit();
        var edited = App.Write("edited", "new\n");
        App.Write("untracked", "fresh\n");
        App.Write("ignored", "");
        var before = App.Git("status", "--porcelain") + App.Git("count-objects");

        var run = (await App.RunAsync("run", "--json")).Exits(0);

        Assert.Equal(["new", "fresh"], run.Log.TakeLast(2));
        Assert.Equal("new\n", File.ReadAllText(edited));
        Assert.Equal(before, App.Git("status", "--porcelain") + App.Git("count-objects"));
        Assert.Empty(App.ScratchFolders);
    }

    [Fact]
    public async Task NoConfig_RefusedBeforeAnythingIsCopied()
    {
        // A snapshot would warn that it cannot add this.
        Tool.Git(App.Root, "init", "--quiet", "nested");

        var run = await App.RunAsync("run", "--artifacts", "out");

        run.IsRefused("no pipeline config found");
        Assert.DoesNotContain("snapshot", run.Errors);
        Assert.False(Path.Exists($"{App.Root}/out"));
    }

    [Fact]
    public async Task PathsOfTwoProjects_OnlyLinted()
    {
        App.WriteScript("a/.mynah.yaml", "true");
        App.WriteScript("b/.mynah.yaml", "true");

        (await App.RunAsync("plan", "a", "b")).IsRefused("the paths belong to different projects");
        (await App.RunAsync("lint", "a", "b")).Exits(0);
    }

    [Theory]
    [InlineData("link")]
    [InlineData("ignored")]
    [InlineData(".git/HEAD")]
    public async Task ImportOfWhatIsNotInTheCommit_Refused(string name)
    {
        App.Write(".mynah.jsonnet", $"error importstr '{name}'");
        App.Write(".gitignore", "ignored");
        App.Write("ignored", "refs/private");
        File.WriteAllText(App.Beside("outside"), "refs/private");
        File.CreateSymbolicLink($"{App.Root}/link", App.Beside("outside"));
        App.Commit();

        var plan = await App.RunAsync("plan");

        plan.IsRefused(name);
        Assert.DoesNotContain("refs/", plan.Errors);
    }

    [Fact]
    public async Task CacheHomeIsAFile_ErrorNamesTheVariable()
    {
        App.WriteScript(".mynah.yaml", "true");
        App.Variables["XDG_CACHE_HOME"] = App.Write("file", "");

        Assert.Contains("set XDG_CACHE_HOME", (await App.RunAsync("run")).Exits(1).Errors);
    }
}
