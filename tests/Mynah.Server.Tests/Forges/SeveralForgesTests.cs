using System.Text.Json;
using Mynah.Protocol.Api;
using Mynah.Server.Tests.Directory.Access;

namespace Mynah.Server.Tests.Forges;

public sealed class SeveralForgesTests
{
    private const string Config = "steps: [{name: test, image: sh, commands: ['echo $CI_REPO', 'ls lib']}]";

    [Fact]
    public async Task TwoForgesAndHostedRepositories_ShareNoNamesAndNoUsers()
    {
        await using var team = await Team.StartAsync(ForgeType.Github, Config, options =>
            options with { IsOpen = false, Admins = ["ada"] });
        var (server, admin) = (team.Server, team.Server.Admin);
        await admin.NewRepositoryAsync("acme/app");
        await team.Forge.DoAsync("lastingTokens");
        await team.Forge.DoAsync("users", new { logins = Team.Words("admin robot") });

        // Registration is closed, but to administrators and to those who are expected.
        await admin.PostAsync("/api/users", """{"login":"Bob"}""");
        await admin.PostAsync("/api/users", """{"login":"robot"}""");
        await admin.PostAsync("/api/users/robot/tokens", """{"name":"deploy"}""");
        foreach (var login in Team.Words("eve admin robot"))
        {
            Assert.Equal("/login?error=registration_closed", await new Visitor(server).SignInAsync(team.Forge, login));
        }

        var bob = await team.SignInAsync("bob");
        Assert.Equal("Bob", (await bob.GetAsync("/api/user")).Text("login"));
        Assert.Equal("acme-github/app", (await team.ActivateAsync()).Text("full_name"));
        Assert.Equal("true", (await team.Ada.GetAsync("/api/user")).Text("admin"));
        await bob.RefusedAsync(404, "GET", "/api/repos/lookup/acme/app");
        await admin.RefusedAsync(409, "DELETE", "/api/forges/1", saying: "options");

        await team.Forge.DoAsync("revoke", new { login = "bob" });
        await bob.RefusedAsync(403, "POST", "/api/user/repos/refresh", saying: "sign in with it again");
        await bob.RefusedAsync(401, "GET", "/api/user");

        await AddSelfHostedAsync(team);
    }

    [Fact]
    public async Task GiteasAGitPullRequest_WaitsAsAForksDoes_AndItsTokenServesOnlyForReaders()
    {
        await using var team = await Team.StartAsync(ForgeType.Gitea, Config);
        team.Server.StartAgent();
        await team.ActivateAsync();
        await team.Forge.DoAsync(
            "openPull",
            new { repo = Team.Repo, by = "eve", source = "agit", branch = "x", title = "Fix" });
        Assert.Equal("true", (await team.AwaitAsync("blocked")).Text("from_fork"));

        var lib = await team.Forge.DoAsync(
            "create",
            new { names = Team.Words("acme/lib"), files = Team.Files(("code", "")) });
        await team.PushAsync(
            (".gitmodules", "[submodule \"lib\"]\npath = lib\nurl = ../lib.git\n"),
            ("lib", new { commit = lib.Text("sha") }));
        Assert.Contains(
            "asks for credentials",
            string.Concat(await team.LogAsync(await team.AwaitAsync("failure"), "clone")));

        var lender = await team.Ada.PostAsync($"/api/repos?forge_remote_id={lib["id"]}");
        await team.Ada.CallAsync("PUT", $"/api/repos/{lender["id"]}/readers/{team.Route.Split('/')[^1]}");
        await team.Ada.PostAsync($"{team.Route}/pipelines");
        Assert.Contains("code", await team.LogAsync(await team.AwaitAsync("success"), "test"));

        // Bob never agreed to be its keeper, so while he only stands in, his token stays on the server.
        await team.Forge.DoAsync("org", new { path = "acme", members = new { bob = "owner" } });
        var bob = await team.SignInAsync("bob");
        await team.Forge.DoAsync("revoke", new { login = "ada" });
        await team.Ada.RefusedAsync(403, "POST", "/api/user/repos/refresh");
        await bob.PostAsync($"{team.Route}/pipelines");
        await team.AwaitAsync("failure");
        await team.SignInAsync("ada");

        // Whoever takes a name that was given up does not get the group that went by it.
        var org = (await team.Ada.GetAsync(team.Route))["org_id"];
        await team.Forge.DoAsync("renameOwner", new { path = "acme", to = "renamed" });
        await team.Forge.DoAsync("org", new { path = "acme", members = new { eve = "owner" } });
        var decoy =
            await team.Forge.DoAsync("create", new { names = Team.Words("acme/app"), files = Team.Files(("a", "")) });
        var eve = await team.SignInAsync("eve");
        Assert.Equal(
            "acme-gitea/app",
            (await eve.PostAsync($"/api/repos?forge_remote_id={decoy["id"]}")).Text("full_name"));
        await eve.RefusedAsync(404, "GET", $"/api/orgs/{org}/secrets");
        await team.Ada.PostAsync("/api/user/repos/refresh");
        await team.PipelinesAsync();
        Assert.Equal("renamed", (await team.Ada.GetAsync($"/api/orgs/{org}")).Text("name"));
    }

    /// <summary>A GitLab with subgroups and a certificate of its own, added while the server runs.</summary>
    private static async Task AddSelfHostedAsync(Team team)
    {
        var (server, admin) = (team.Server, team.Server.Admin);
        await using var gitLab = await StandIn.StartAsync(ForgeType.Gitlab, server.Folder);
        await gitLab.DoAsync("users", new { logins = Team.Words("ada") });
        await gitLab.DoAsync("org", new { path = "acme", members = new { ada = "owner" } });
        await gitLab.DoAsync("org", new { path = "acme/shop", members = new { } });
        var files = Team.Files((".woodpecker.yaml", Config.Replace("ls lib", "true")));
        var made = await gitLab.DoAsync("create", new { names = Team.Words("acme/shop/api"), files });
        static string Json(ForgeSettings settings) => JsonSerializer.Serialize(settings, ApiJson.Of<ForgeSettings>());

        await admin.RefusedAsync(400, "POST", "/api/forges", Json(gitLab.Settings with { Url = "ftp://x" }), "\"url\"");
        await admin.RefusedAsync(400, "POST", "/api/forges", Json(gitLab.Settings with { CaCertificate = "x" }), "PEM");
        var added = await admin.PostAsync("/api/forges", Json(gitLab.Settings with { CaCertificate = null }));
        Assert.DoesNotContain(gitLab.Settings.OauthClientSecret!, added.ToJsonString());
        Assert.Equal(
            $$"""{"id":2,"type":"gitlab","url":"{{gitLab.Url}}"}""",
            (await server.Anonymous.SendAsync("GET", "/api/forges/2")).Text);
        var visitor = new Visitor(server);
        Assert.Equal("/login?error=oauth_error", await visitor.SignInAsync(gitLab, "ada", "forge_id=2"));

        // This Ada is not known to be the one whom the options make an administrator, until that one says so.
        await admin.PatchAsync(
            "/api/forges/2",
            Json(new ForgeSettings { CaCertificate = gitLab.Settings.CaCertificate }));
        Assert.Equal("/login?error=registration_closed", await visitor.SignInAsync(gitLab, "ada", "forge_id=2"));
        await visitor.SignInAsync(team.Forge, "ada");
        Assert.Equal("/", await visitor.SignInAsync(gitLab, "ada", "forge_id=2&link=true"));
        Assert.Equal(["1", "2"], await team.Ada.ColumnAsync("/api/user/forges", "forge_id"));

        var repository = await team.Ada.PostAsync($"/api/repos?forge_id=2&forge_remote_id={made["id"]}");
        Assert.Equal("acme-gitlab/shop/api", repository.Text("full_name"));
        server.StartAgent();
        await gitLab.DoAsync("push", new { repo = "acme/shop/api", by = "ada" });
        await Eventually.TrueAsync(async () =>
            (await gitLab.LookAsync("acme/shop/api"))["statuses"].Each("state").Contains("success"));
        var metadata = await team.Ada.GetAsync($"/api/repos/{repository["id"]}/pipelines/1/metadata");
        Assert.Equal("acme/shop", metadata["repo"]!.Text("owner"));

        await admin.RefusedAsync(409, "DELETE", "/api/forges/2", saying: "acme-gitlab/shop/api");
        await admin.CallAsync("DELETE", $"/api/repos/{repository["id"]}?remove=true");
        await admin.CallAsync("DELETE", "/api/forges/2");
        Assert.Equal(["1"], await team.Ada.ColumnAsync("/api/user/forges", "forge_id"));
    }
}
