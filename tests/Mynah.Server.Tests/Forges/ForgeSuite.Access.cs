using Mynah.Server.Tests.Directory.Access;

namespace Mynah.Server.Tests.Forges;

public abstract partial class ForgeSuite
{
    private static async Task ListAsync(Team team)
    {
        Assert.Equal("/login?error=org_access_denied", await new Visitor(team.Server).SignInAsync(team.Forge, "eve"));
        await team.Forge.DoAsync(
            "create",
            new { names = Enumerable.Range(100, 101).Select(number => $"ada/r{number}") });

        var all = (await (await team.SignInAsync("ada")).GetAsync("/api/user/repos?all=true")).AsArray();

        Assert.Equal(102, all.Count);
        Assert.Equal(
            (Repo, team.RemoteId, "false"),
            (all[0]!.Text("full_name"), all[0]!.Text("forge_remote_id"), all[0]!.Text("active")));
    }

    /// <summary>The stand-in ends a refresh token when it is used, so a second renewal would sign Ada out.</summary>
    private static async Task RenewTokensAsync(Team team)
    {
        await team.StatusesAsync("");
        await team.Forge.DoAsync("expire");

        await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => team.Ada.GetAsync($"{team.Route}/pull_requests")));

        Assert.Equal("1", (await team.Forge.LookAsync()).Text("refreshes"));

        // Git is the first to find this one gone.
        await team.Forge.DoAsync("expire");
        var sha = await team.PushAsync();
        Assert.Equal(sha, (await team.NewestAsync()).Text("commit"));
    }

    private static async Task FollowPermissionsAsync(Team team)
    {
        var bob = await team.SignInAsync("bob");
        var org = $"/api/orgs/{(await bob.GetAsync(team.Route))["org_id"]}";
        Assert.Equal(
            """{"member":true,"admin":false,"role":"none","add_agents":false}""",
            (await bob.SendAsync("GET", $"{org}/permissions")).Text);
        Assert.Equal("admin", (await team.Ada.GetAsync($"{org}/permissions")).Text("role"));
        await team.Ada.RefusedAsync(
            409,
            "PUT",
            $"{team.Route}/members/bob",
            """{"role":"admin"}""",
            "follows the forge");

        await team.Forge.DoAsync("grant", new { repo = Repo, login = "bob", role = "read" });
        await bob.PostAsync("/api/user/repos/refresh");
        await bob.RefusedAsync(403, "POST", $"{team.Route}/pipelines");

        // Nobody asks this time: it is found out when it is due.
        await team.Forge.DoAsync("org", new { path = "acme", members = new { bob = (string?)null } });
        team.Skip(TimeSpan.FromMinutes(11));
        await Eventually.TrueAsync(async () => (await bob.SendAsync("GET", "/api/user")).Status != HttpStatusCode.OK);

        await team.Forge.DoAsync("org", new { path = "acme", members = new { bob = "owner" } });
        await team.SignInAsync("bob");
        Assert.Equal("true", (await bob.GetAsync($"{team.Route}/permissions")).Text("admin"));

        // The keeper leaves, and the other administrator's token takes over.
        await team.Forge.DoAsync("revoke", new { login = "ada" });
        var sha = await team.PushAsync();
        await team.AwaitLinkAsync(link => link.Text("login") == "bob");
        team.Skip(TimeSpan.FromSeconds(10));
        Assert.Equal(sha, (await team.NewestAsync()).Text("commit"));
        Assert.NotEmpty(await team.StatusesAsync(sha));
        await team.Ada.RefusedAsync(401, "GET", team.Route);

        await team.SignInAsync("ada");
        await bob.PostAsync($"{team.Route}/chown");
        Assert.Equal("bob", (await team.Ada.GetAsync($"{team.Route}/forge")).Text("login"));
        await team.Ada.PostAsync($"{team.Route}/chown");
    }

    private static async Task FollowMovesAsync(Team team)
    {
        async Task<JsonNode> HooksAsync() => (await team.Forge.LookAsync("other/shop"))["hooks"]!;

        await team.Server.Admin.PatchAsync(team.Route, """{"trusted":{"volumes":true}}""");
        await team.Ada.RefusedAsync(
            400,
            "POST",
            $"{team.Route}/move?to=acme/shop",
            saying: "rename or transfer it there");
        await team.Forge.DoAsync("move", new { repo = Repo, by = "ada", to = "acme/shop" });
        var sha = (await team.Forge.DoAsync("push", new { repo = "acme/shop", by = "ada" })).Text("sha")!;
        Assert.Equal(sha, (await team.NewestAsync()).Text("commit"));
        Assert.NotEmpty(await team.StatusesAsync(sha, "acme/shop"));
        Assert.Equal("true", (await team.Ada.GetAsync("/api/repos/lookup/acme/shop"))["trusted"]!.Text("volumes"));

        // Here it is a status that comes across the change.
        await team.Forge.DoAsync("org", new { path = "other", members = new { ada = "owner" } });
        await team.Forge.DoAsync("removeHooks", new { repo = "acme/shop" });
        await team.Forge.DoAsync("move", new { repo = "acme/shop", by = "ada", to = "other/shop" });
        await team.Ada.PostAsync($"{team.Route}/pipelines/{(await team.NewestAsync())["number"]}/cancel");
        Assert.Equal(
            "Skipped: the pipeline was cancelled",
            (await team.StatusesAsync(sha, "other/shop"))[^1].Text("description"));

        await team.Server.Admin.PostAsync($"{team.Route}/repair");
        await team.Server.Admin.PostAsync($"{team.Route}/repair");
        Assert.Single((await HooksAsync()).AsArray());
        await team.Ada.PostAsync("/api/user/repos/refresh");
        var moved = await team.Ada.GetAsync(team.Route);
        Assert.Equal(("other/shop", "false"), (moved.Text("full_name"), moved["trusted"]!.Text("volumes")));
        Assert.DoesNotContain(
            (await team.Ada.GetAsync($"{team.Route}/members")).AsArray(),
            member => (member!.Text("login"), member!.Text("role")) == ("bob", "admin"));

        await team.Ada.CallAsync("DELETE", team.Route);
        Assert.Empty((await HooksAsync()).AsArray());
        await team.ActivateAsync();
        Assert.Single((await HooksAsync()).AsArray());
        await team.Ada.CallAsync("DELETE", $"{team.Route}?remove=true");
        Assert.Empty((await HooksAsync()).AsArray());
    }
}
