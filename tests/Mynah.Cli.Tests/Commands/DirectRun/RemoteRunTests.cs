namespace Mynah.Cli.Tests.Commands;

public sealed class RemoteRunTests(SharedServer shared) : ServerScenario(shared)
{
    [Fact]
    public async Task EditedCheckout_RunsAsItDoesLocallyAndIsLeftAlone()
    {
        App.Write(".gitignore", "ignored\n");
        App.Write("tracked", "committed\n");
        App.Write(".mynah/build.yaml", """
            artifacts: [out]
            steps:
              - name: show
                image: sh
                environment: {TOKEN: {from_secret: token}}
                commands:
                  - cat tracked untracked; test ! -e ignored
                  - echo $CI_PIPELINE_EVENT $CI_COMMIT_PULL_REQUEST $CI_COMMIT_SOURCE_BRANCH $CI_COMMIT_MESSAGE $COLOUR
                  - echo $CI_COMMIT_PULL_REQUEST_TITLE
                  - echo $TOKEN; mkdir out; echo $CI_REPO > out/repo
              - {name: shaky, image: sh, failure: ignore, commands: [exit 7]}
              - {name: docs, image: sh, commands: ["true"], when: {path: docs/**}}
            """);
        App.WriteScript(".mynah/ship.yaml", "test -e out/repo; false", "depends_on: [build]");
        App.WriteScript(".mynah/tidy.yaml", "true", "depends_on: [ship]");
        App.WriteScript(".mynah/release.yaml", "true", "when: {event: tag}");
        App.Commit();
        App.Write("tracked", "edited\n");
        App.Write("untracked", "new\n");
        App.Write("ignored", "");
        const string Files = "find . -type f -exec sha256sum {} + | sort";
        const string Run = "mynah run --json --pull-request 12 --branch fix --message Hello --changed tracked "
            + "--env COLOUR=teal --secret token=hunter2hunter2 --repo acme/shop --title Tidy";
        var before = await TextAsync(Files);

        var local = (await App.ShellAsync($"{Run} --backend local")).Exits(1);
        var remote = (await App.ShellAsync($"{Run} --remote --artifacts ../got")).Exits(1);

        Assert.Equal(local.Statuses("step"), remote.Statuses("step"));
        Assert.Equal(local.Statuses("workflow"), remote.Statuses("workflow"));
        Assert.Equal(LinesOf(local, "show"), LinesOf(remote, "show"));
        Assert.Superset(
            new HashSet<string> { "edited", "new", "pull_request 12 fix Hello teal", "Tidy", "********" },
            remote.Log.ToHashSet());
        Assert.Equal(7, (int)remote.Events.Last(change => (string?)change["step"] == "shaky")["exit_code"]!);
        Assert.Equal("failure", (string?)remote.Events[^1]["status"]);
        Assert.Matches($@"^{Login}/shop\.direct-[0-9a-f]{{12}}\n$", File.ReadAllText(App.Beside("got/out/repo")));
        Assert.Equal(before, await TextAsync(Files));

        var route = await LatestDirectRunAsync();
        var (_, stranger) = await Server.AddUserAsync();
        Assert.Equal(HttpStatusCode.NotFound, (await stranger.SendAsync("GET", route)).Status);
        Assert.Empty((await stranger.GetAsync("/api/user/direct-runs")).AsArray());

        // Other tests' public repositories are in this list too.
        var listed = (await Api.GetAsync("/api/user/repos?all=true")).AsArray();
        Assert.DoesNotContain(listed, repository => (string?)repository!["owner"] == Login);
        Assert.DoesNotContain("hunter2", (await Api.SendAsync("GET", route)).Text);
    }

    [Fact]
    public async Task PartOfAConfig_RunsAloneAlsoWhenRestarted()
    {
        App.WriteScript(".mynah/build.yaml", "echo building");
        App.Write(".mynah/test.yaml", """
            depends_on: [build]
            steps:
              - {name: unit, image: sh, commands: [echo testing]}
              - {name: upload, image: sh, environment: {K: {from_secret: key}}, commands: ["true"]}
            """);

        var run = (await App.RunAsync("run", "--remote", ".mynah/test.yaml", "--step", "unit")).Exits(0);

        Assert.Contains("[unit] testing\n", run.Output);
        Assert.Contains("Pipeline passed", run.Output);
        var restart = await Api.PostAsync(await LatestDirectRunAsync());
        Assert.Equal("test", (string?)Assert.Single(restart["workflows"]!.AsArray())!["name"]);
        Assert.DoesNotContain(restart.Workflow("test")["children"]!.AsArray(), step => $"{step!["name"]}" == "upload");
        (await App.RunAsync("run", "--remote", "--step", "upload")).IsRefused("there is no secret \"key\"");
        (await App.RunAsync("run", "--remote", "--step", "unti")).IsRefused("did you mean \"unit\"?");
    }

    [Theory]
    [InlineData("--depth=1", false)]
    [InlineData("--filter=blob:none", true)]
    public async Task CloneThatLacksHistory_StillRuns(string option, bool goesWithout)
    {
        App.WriteScript(".mynah.yaml", "an old version");
        App.Commit();
        App.WriteScript(".mynah.yaml", "cat edit", "when: {event: tag}");
        App.Commit("Second commit");
        App.Git("config", "uploadpack.allowFilter", "true");
        App.Current = App.Beside("clone");
        App.Git("clone", "--quiet", option, $"file://{App.Root}", App.Current);
        File.WriteAllText(App.Beside("clone/edit"), "from the clone\n");

        var run = (await App.RunAsync("run", "--remote", "--tag", "v9")).Exits(0);
        var idle = (await App.RunAsync("run", "--remote")).Exits(0);

        Assert.Contains("from the clone", run.Output);
        Assert.Equal(goesWithout, run.Errors.Contains("went without its history"));
        Assert.Contains("Nothing to run", idle.Output);
    }

    private static List<string> LinesOf(Outcome run, string step) =>
    [
        .. run.Events
            .Where(line => (string?)line["type"] == "log" && (string?)line["step"] == step)
            .Select(line => (string)line["text"]!),
    ];
}
