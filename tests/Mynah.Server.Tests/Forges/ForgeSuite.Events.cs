using Mynah.Protocol.Api;

namespace Mynah.Server.Tests.Forges;

public abstract partial class ForgeSuite
{
    private const string OnAllEvents = """
        when: {event: [push, pull_request, pull_request_metadata, pull_request_closed, tag, release, deployment]}
        steps: [{name: test, image: sh, commands: ["true"]}]
        """;

    [Fact]
    public async Task EventsAndAccess_FollowTheForge()
    {
        await using var team = await Team.StartAsync(type, OnAllEvents, options => options with { Orgs = ["ACME"] });
        await ListAsync(team);
        await team.ActivateAsync();

        await PullRequestAsync(team);
        await TagReleaseAndDeployAsync(team);
        await RenewTokensAsync(team);
        await FollowPermissionsAsync(team);
        await FollowMovesAsync(team);
    }

    private static async Task PullRequestAsync(Team team)
    {
        async Task<JsonNode> ChangeAsync(string action, int number = 1, string? title = null, string? label = null)
        {
            var files = Team.Files(("second", "text"));
            await team.Forge.DoAsync(
                "changePull",
                new { repo = Repo, by = "ada", number, action, title, label, files });
            return await team.NewestAsync();
        }

        var files = Team.Files(("first", "text"));
        await team.Forge.DoAsync(
            "openPull",
            new { repo = Repo, by = "bob", source = "branch", branch = "topic", title = "Try", files });
        var opened = await team.NewestAsync();
        Assert.Equal(
            ("pull_request", "pending", "false"),
            (opened.Text("event"), opened.Text("status"), opened.Text("from_fork")));
        Assert.Equal(
            ("topic:main", "main", "Try"),
            (opened.Text("refspec"), opened.Text("branch"), opened.Text("title")));
        Assert.Equal(
            """[{"index":"1","title":"Try"}]""",
            (await team.Ada.SendAsync("GET", $"{team.Route}/pull_requests")).Text);

        Assert.Equal(
            ["first", "second"],
            (await ChangeAsync("pushed"))["changed_files"]!.AsArray().GetValues<string>());
        Assert.Matches("error|canceled", (await team.StatusesAsync(opened.Text("commit")!))[^1].Text("state"));
        var edited = await ChangeAsync("edited", title: "Do");
        Assert.Equal(("pull_request_edited", "Do"), (edited.Text("event"), edited.Text("title")));
        var labelled = await ChangeAsync("labelled", label: "bug");
        Assert.Equal("bug", (string?)labelled["pr_labels"]![0]);
        Assert.StartsWith("label_", (string?)labelled["event_reason"]![0]);
        Assert.Equal("pull_request_merged", (await ChangeAsync("merged")).Text("event"));

        // A trusted user's label does not clear a stranger's commit. Its approval does, for the later events too.
        await team.Ada.PatchAsync(team.Route, """{"approval_allowed_users":["ada"]}""");
        await team.Forge.DoAsync(
            "openPull",
            new { repo = Repo, by = "eve", source = "fork", branch = "fix", title = "Fix" });
        var held = await ChangeAsync("labelled", number: 2, label: "safe");
        Assert.Equal("blocked", held.Text("status"));
        await team.Ada.PostAsync($"{team.Route}/pipelines/{held["number"]}/approve");
        var closed = await ChangeAsync("closed", number: 2);
        Assert.Equal(("pull_request_closed", "pending"), (closed.Text("event"), closed.Text("status")));

        await team.Forge.DoAsync(
            "openPull",
            new { repo = Repo, by = "ada", source = "fork", branch = "own", title = "Own" });
        var own = await team.NewestAsync();
        Assert.Equal(("true", "pending"), (own.Text("from_fork"), own.Text("status")));

        await team.Ada.PatchAsync(team.Route, """{"allow_pr":false}""");
        await team.Forge.DoAsync("changePull", new { repo = Repo, by = "ada", number = 3, action = "pushed" });
        await team.Forge.DoAsync("deleteBranch", new { repo = Repo, by = "bob", branch = "topic" });
        Assert.Equal(own.Text("number"), (await team.NewestAsync()).Text("number"));
        Assert.Equal("""["main"]""", (await team.Ada.SendAsync("GET", $"{team.Route}/branches")).Text);
    }

    private async Task TagReleaseAndDeployAsync(Team team)
    {
        var count = (await team.PipelinesAsync()).Count;
        await team.Forge.DoAsync("tag", new { repo = Repo, by = "bob", name = "v1" });
        await team.Forge.DoAsync(
            "release",
            new { repo = Repo, by = "bob", tag = "v1", title = "First", isPrerelease = true });
        await team.Forge.DoAsync("deploy", new { repo = Repo, by = "bob", environment = "staging" });

        var started = (await team.PipelinesAsync())[count..];
        var hasDeployments = type is ForgeType.Github or ForgeType.Gitlab;
        Assert.Equal(
            Team.Words(hasDeployments ? "tag release deployment" : "tag release"),
            started.Select(one => one.Text("event")));
        Assert.Single(started.Select(one => one.Text("commit")).Distinct());
        Assert.All(started[..2], one => Assert.Equal("refs/tags/v1", one.Text("ref")));
        Assert.Equal("First", started[1]["release"]!.Text("title"));
        Assert.Equal(type != ForgeType.Gitlab, (bool)started[1]["release"]!["is_prerelease"]!);
        if (hasDeployments)
        {
            Assert.Equal(("staging", "refs/heads/main"), (started[2].Text("deploy_to"), started[2].Text("ref")));
            await team.Ada.PostAsync($"{team.Route}/pipelines/{started[2]["number"]}/cancel");
            await team.StatusesAsync("");
            var states = (await team.Forge.LookAsync(Repo))["deployments"]![0]!["states"]!.AsArray();
            Assert.Equal(type == ForgeType.Github ? "error" : "canceled", (string?)Assert.Single(states));
        }
    }
}
