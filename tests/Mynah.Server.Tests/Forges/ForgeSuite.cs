using Dapper;
using Mynah.Protocol.Api;
using Mynah.Server.Platform.Data;
using Mynah.Server.Tests.Directory.Access;

namespace Mynah.Server.Tests.Forges;

public sealed class GitHubTests() : ForgeSuite(ForgeType.Github);

public sealed class GiteaTests() : ForgeSuite(ForgeType.Gitea);

public sealed class ForgejoTests() : ForgeSuite(ForgeType.Forgejo);

public sealed class GitLabTests() : ForgeSuite(ForgeType.Gitlab);

/// <summary>What must hold with every forge. Each scenario goes through several stages, to share one start.</summary>
public abstract partial class ForgeSuite(ForgeType type)
{
    private const string Build = """
        when: {event: [push, pull_request, manual]}
        steps:
          - name: test
            image: sh
            commands: ["env | grep ^CI_", "ls"]
        """;

    private const string Repo = Team.Repo;

    private string Running => type == ForgeType.Gitlab ? "running" : "pending";

    [Fact]
    public async Task FromSignInToStatuses_ThroughForksForgeriesAndOutages()
    {
        await using var team = await Team.StartAsync(type, Build);
        team.Server.StartAgent();

        await SignInAsync(team);
        await ActivateAsync(team);
        var sha = await PushAndRunAsync(team);
        await RedeliverAndForgeAsync(team, sha);
        await ApproveForkAsync(team);
        await RideOutOutageAsync(team);
    }

    private static async Task SignInAsync(Team team)
    {
        var (visitor, other) = (new Visitor(team.Server), new Visitor(team.Server));
        var back = await visitor.LeaveAsync(team.Forge, "ada", "next=/repos/7");
        await other.LeaveAsync(team.Forge, "eve");

        Assert.Equal("/login?error=invalid_state", await other.ReturnAsync(back));
        Assert.Equal("/login?error=invalid_state", await new Visitor(team.Server).ReturnAsync(back));
        Assert.Equal("/login?error=invalid_state", await visitor.ReturnAsync(back.Replace("state=", "state=x")));
        Assert.Equal("/repos/7", await visitor.ReturnAsync(back));
        Assert.Equal("/login?error=invalid_state", await visitor.ReturnAsync(back));
        Assert.Equal("/login?error=access_denied", await other.SignInAsync(team.Forge, "nobody"));
        Assert.Equal("/", await other.SignInAsync(team.Forge, "eve", "next=//elsewhere.test"));

        var user = (await visitor.SendAsync("GET", "/api/user")).Json;
        Assert.Equal(("ada", "1", "false"), (user.Text("login"), user.Text("forge_id"), user.Text("admin")));
    }

    private static async Task ActivateAsync(Team team)
    {
        var (bob, eve) = (await team.SignInAsync("bob"), await team.SignInAsync("eve"));
        await bob.RefusedAsync(403, "POST", $"/api/repos?forge_remote_id={team.RemoteId}", saying: "administer");
        await eve.RefusedAsync(404, "POST", $"/api/repos?forge_remote_id={team.RemoteId}");
        Assert.Empty(await bob.ColumnAsync("/api/user/repos?all=true", "full_name"));

        var repository = await team.ActivateAsync();

        Assert.Equal((Repo, "forge"), (repository.Text("full_name"), repository.Text("source")));
        Assert.Equal(
            ("private", $"{team.Forge.Url}/{Repo}"),
            (repository.Text("visibility"), repository.Text("forge_url")));
        await team.Ada.RefusedAsync(409, "POST", $"/api/repos?forge_remote_id={team.RemoteId}");
        Assert.Equal(
            """{"pull":true,"push":true,"admin":false}""",
            (await bob.SendAsync("GET", $"{team.Route}/permissions")).Text);
        await eve.RefusedAsync(404, "GET", team.Route);

        var seen = await team.Forge.LookAsync(Repo);
        var hook = Assert.Single(seen["hooks"]!.AsArray())!;
        Assert.DoesNotContain(hook.Text("secret")!, hook.Text("url"));
        var stored = TestDatabases.Dump(team.Server.Options) + string.Concat(team.Server.Log);
        string[] secrets =
        [
            hook.Text("secret")!,
            team.Forge.Settings.OauthClientSecret!,
            .. seen["tokens"]!.AsArray().GetValues<string>(),
        ];
        Assert.DoesNotContain(secrets, stored.Contains);
    }

    private async Task<string> PushAndRunAsync(Team team)
    {
        var sha = await team.PushAsync(("docs/new.md", "text"));

        var pipeline = await team.AwaitAsync("success");
        Assert.Equal((sha, "bob", "bob"), (pipeline.Text("commit"), pipeline.Text("sender"), pipeline.Text("author")));
        Assert.Equal(["docs/new.md"], pipeline["changed_files"]!.AsArray().GetValues<string>());
        Assert.Matches($"^{team.Forge.Url}/{Repo}/(-/)?commit/{sha}$", pipeline.Text("forge_url"));
        string[] expected =
        [
            "docs", $"CI_FORGE_TYPE={type.ToString().ToLowerInvariant()}", $"CI_FORGE_URL={team.Forge.Url}",
            $"CI_REPO={Repo}", $"CI_REPO_REMOTE_ID={team.RemoteId}", $"CI_REPO_CLONE_URL={team.Forge.Url}/{Repo}.git",
        ];
        Assert.Empty(expected.Except(await team.LogAsync(pipeline, "test")));

        var statuses = await team.StatusesAsync(sha);
        Assert.Equal(["pending", Running, "success"], statuses.Select(status => status.Text("state")));
        Assert.All(statuses, status => Assert.Equal("ci/mynah/push/build", status.Text("context")));
        Assert.Equal($"{team.Server.Url}{team.Route[5..]}/pipeline/1/1", statuses[^1].Text("url"));
        return sha;
    }

    private static async Task RedeliverAndForgeAsync(Team team, string sha)
    {
        var other = new string(sha[0] == 'a' ? 'b' : 'a', 40);

        Assert.Equal("204", (await team.Forge.DoAsync("redeliver")).Text("status"));
        Assert.Equal(
            "401",
            (await team.Forge.DoAsync("counterfeit", new { sha = other, secret = "guessed" })).Text("status"));
        Assert.Equal("401", (await team.Forge.DoAsync("counterfeit", new { sha = other })).Text("status"));

        Assert.Single(await team.PipelinesAsync());
        var stored = await team.Server.Service<Database>().ReadAsync(db =>
            db.ExecuteScalarAsync<long>("SELECT COUNT(*) FROM forge_events"));
        Assert.Equal(1, stored);
    }

    private static async Task ApproveForkAsync(Team team)
    {
        await team.Ada.PatchAsync(team.Route, """{"approval_allowed_users":["ada"]}""");
        await team.Ada.PostAsync(
            $"{team.Route}/secrets",
            """{"name":"key","value":"s3cret","events":["pull_request"]}""");

        // The commit claims to be by somebody who needs no approval.
        var files = Team.Files(("from-eve", "text"));
        var opened =
            new { repo = Repo, by = "eve", source = "fork", branch = "main", title = "Fix", author = "ada", files };
        var sha = (await team.Forge.DoAsync("openPull", opened)).Text("sha")!;

        var held = await team.AwaitAsync("blocked");
        Assert.Equal(
            ("true", "eve", "true"),
            (held.Text("from_fork"), held.Text("sender"), held.Text("needs_approval")));
        Assert.Equal("Waiting for approval", Assert.Single(await team.StatusesAsync(sha)).Text("description"));
        await (await team.SignInAsync("eve")).RefusedAsync(404, "POST", $"{team.Route}/pipelines/2/approve");

        await team.Ada.PostAsync($"{team.Route}/pipelines/2/approve");
        string[] expected =
        [
            "from-eve", "CI_COMMIT_PULL_REQUEST=1", "CI_COMMIT_PULL_REQUEST_TITLE=Fix", "CI_COMMIT_SOURCE_BRANCH=main",
            $"CI_COMMIT_SHA={sha}",
        ];
        Assert.Empty(expected.Except(await team.LogAsync(await team.AwaitAsync("success"), "test")));
        var last = (await team.StatusesAsync(sha))[^1];
        Assert.Equal(("success", "ci/mynah/pr/build"), (last.Text("state"), last.Text("context")));
        Assert.NotEqual("main", last.Text("ref"));

        // The approval was for that commit. Neither a restart nor a trusted user's push stands in for another.
        await team.Forge.DoAsync("changePull", new { repo = Repo, by = "ada", number = 1, action = "pushed" });
        var next = await team.AwaitAsync("blocked");
        await team.Ada.PostAsync($"{team.Route}/pipelines/3/decline");
        await team.AwaitAsync("declined");
        Assert.StartsWith("fail", (await team.StatusesAsync(next.Text("commit")!))[^1].Text("state"));
        Assert.Equal("blocked", (await team.Ada.PostAsync($"{team.Route}/pipelines/3")).Text("status"));

        var greedy = Team.Files((".woodpecker/build.yaml", Build + "\n    environment: {KEY: {from_secret: key}}"));
        await team.Forge.DoAsync(
            "changePull",
            new { repo = Repo, by = "eve", number = 1, action = "pushed", files = greedy });
        var refused = await team.AwaitAsync("error");
        Assert.Contains("not given to a fork", refused["errors"]!.ToJsonString());
        Assert.Equal(
            "ci/mynah/pr/config",
            Assert.Single(await team.StatusesAsync(refused.Text("commit")!)).Text("context"));
    }

    private async Task RideOutOutageAsync(Team team)
    {
        // The hook still arrives. What it is about cannot be fetched, not before the server has been restarted.
        await team.Forge.DoAsync("trouble", new { kind = "down" });
        var sha = await team.PushAsync(("during", "the outage"));
        await team.AwaitLinkAsync(link => link.Text("events_error") != "");
        await team.Forge.DoAsync("trouble", new { kind = "statuses" });
        await team.Server.RestartAsync();

        Assert.Equal(sha, (await team.AwaitAsync("success")).Text("commit"));
        await team.AwaitLinkAsync(link => link.Text("statuses_error")!.Contains("502"));
        Assert.Equal("3", (await team.Ada.GetAsync($"{team.Route}/forge")).Text("waiting_statuses"));

        await team.Forge.DoAsync("trouble", new { kind = "limited", seconds = 3000 });
        await team.AwaitLinkAsync(link =>
        {
            team.Skip(TimeSpan.FromSeconds(1));
            return !link.Text("statuses_error")!.Contains("502");
        });
        await team.Ada.RefusedAsync(429, "POST", $"{team.Route}/repair", saying: "rate limit");
        Assert.Equal("1", (await team.Forge.LookAsync()).Text("refusedStatuses"));

        await team.Forge.DoAsync("trouble");
        team.Skip(TimeSpan.FromHours(1));
        Assert.Equal(
            ["pending", Running, "success"],
            (await team.StatusesAsync(sha)).Select(status => status.Text("state")));
    }
}
