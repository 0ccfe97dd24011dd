using Mynah.Server.Git;
using Mynah.Server.Tests.Directory.Access;

namespace Mynah.Server.Tests.Directory.Repositories;

using Directory = System.IO.Directory;

public sealed class RepositoryTests
{
    private static readonly (string, string) Config =
        (".woodpecker.yaml", "steps: [{name: a, image: sh, commands: [echo]}]");

    [Fact]
    public async Task Patch_ChangesWhatItNamesAndKeepsTrustAndLongTimeoutsToAdministrators()
    {
        await using var server = await TestServer.StartAsync();
        var ada = await server.AddUserAsync("ada");
        var route = await ada.NewRepositoryAsync("ada/app");
        const string Settings = """
            {"config_file":"ci/","default_branch":"trunk","timeout":120,"visibility":"internal","allow_pr":false,
             "allow_deploy":false,"cancel_previous_pipeline_events":["tag"],"plugin_settings":"json",
             "secrets_for_forks":true,"require_approval":"all_events","approval_allowed_users":["bob"]}
            """;

        await ada.PatchAsync(route, Settings);
        await ada.PatchAsync(route, """{"netrc_trusted":null,"config_extension_endpoint":"","timeout":null}""");
        var stored = await ada.GetAsync(route);
        Assert.All(JsonNode.Parse(Settings)!.AsObject(), sent =>
            Assert.Equal(sent.Value!.ToJsonString(), stored[sent.Key]!.ToJsonString()));

        const string Privileges = """{"trusted":{"network":true},"timeout":600}""";
        await ada.RefusedAsync(403, "PATCH", route, """{"trusted":{"security":true}}""", "trust");
        await ada.RefusedAsync(403, "PATCH", route, """{"timeout":121}""", "120 minutes");
        await server.Admin.PatchAsync(route, Privileges);
        Assert.True((bool)(await ada.PatchAsync(route, Privileges))["trusted"]!["network"]!);
        Assert.Equal(
            ["timeout: \"120\" to \"600\"", "network: \"false\" to \"true\""],
            await server.Admin.ColumnAsync("/api/audit?perPage=2", "detail"));

        (string Member, string Value)[] refused =
        [
            ("timeout", "0"), ("timeout", "\"5\""), ("visibility", "\"secret\""), ("visibility", "7"),
            ("visibility", "\"internal, public\""), ("config_file", "\"../x\""), ("default_branch", "\"a..b\""),
            ("default_branch", "\"\""), ("cancel_previous_pipeline_events", "[null]"), ("plugin_settings", "\"xml\""),
            ("config_extension_endpoint", "\"x\""), ("config_file", $"\"{new string('a', 501)}\""),
        ];
        foreach (var (member, value) in refused)
        {
            await ada.RefusedAsync(400, "PATCH", route, $"{{\"{member}\":{value}}}", member);
        }
    }

    [Fact]
    public async Task List_HasTheLastPipelineAndIsSearchedAndPagedOnlyWhenAsked()
    {
        await using var server = await TestServer.StartAsync();
        var admin = server.Admin;
        for (var number = 10; number < 62; number++)
        {
            await admin.NewRepositoryAsync($"acme/r{number}");
        }

        var checkout = server.Checkout("acme/My_App");
        checkout.Push(Config);
        checkout.Push();
        await admin.PostAsync("/api/user/direct-runs/repository", """{"checkout":"/src/app","name":"app"}""");
        await admin.CallAsync("DELETE", await admin.NewRepositoryAsync("acme/off"));

        Assert.Equal(53, (await admin.ColumnAsync("/api/user/repos", "id")).Length);
        Assert.Equal(54, (await admin.ColumnAsync("/api/user/repos?all=true", "id")).Length);
        Assert.Equal(["r11", "r12"], await admin.ColumnAsync("/api/user/repos?page=2&perPage=2", "name"));
        Assert.Equal(["r59", "r60", "r61"], await admin.ColumnAsync("/api/repos?page=2&active=true", "name"));
        Assert.Equal(["My_App"], await admin.ColumnAsync("/api/user/repos?search=_", "name"));
        Assert.Empty(await admin.ColumnAsync("/api/user/repos?name=app", "name"));
        Assert.Equal(2, (int)(await admin.GetAsync("/api/user/repos?name=my_app"))[0]!["last_pipeline"]!["number"]!);
    }

    [Fact]
    public async Task HostedRepository_IsSwitchedOffAndOnRenamedAndRepaired()
    {
        await using var server = await TestServer.StartAsync();
        var admin = server.Admin;
        var route = await admin.NewRepositoryAsync("acme/app");
        var checkout = server.Checkout();
        var id = await checkout.IdAsync();
        await admin.RefusedAsync(409, "POST", "/api/repos", """{"full_name":"ACME/App"}""");
        await admin.RefusedAsync(400, "POST", "/api/repos", """{"full_name":"app"}""", "OWNER/NAME");
        await admin.RefusedAsync(400, "POST", "/api/repos", saying: "forge_remote_id");
        await admin.RefusedAsync(409, "POST", $"/api/repos?forge_remote_id={id}", saying: "active already");

        Assert.False((bool)(await admin.CallAsync("DELETE", route))["active"]!);
        Assert.Contains("switched off", checkout.Push(Config));
        var stranger = await server.AddUserAsync("stranger");
        await stranger.RefusedAsync(404, "POST", $"/api/repos?forge_remote_id={id}");
        Assert.True((bool)(await admin.PostAsync($"/api/repos?forge_remote_id={id}"))["active"]!);
        checkout.Git("checkout", "--quiet", "-b", "next");
        Assert.Contains("pipeline #1", checkout.Push());

        await admin.PatchAsync(route, """{"default_branch":"next"}""");
        Assert.Equal("""["next","main"]""", (await admin.SendAsync("GET", route + "/branches")).Text);
        Assert.Contains("ref: refs/heads/next", checkout.Git("ls-remote", "--symref", "origin", "HEAD"));
        Tool.Git(server.Service<GitStore>().PathOf(id), "branch", "unseen", "main");
        await admin.PostAsync("/api/repos/repair");
        Assert.Equal("unseen", (string?)(await checkout.PipelineAsync(2))["branch"]);

        await admin.PostAsync(route + "/move?to=acme/tool");
        Assert.EndsWith("/git/acme/tool.git", (string?)(await admin.PostAsync(route + "/chown"))["clone_url"]);
        Assert.Equal(["admin"], await admin.ColumnAsync(route + "/members", "login"));
        Assert.Equal("pending", (string?)(await admin.GetAsync(route + "/pipelines/1"))["status"]);
    }

    [Fact]
    public async Task CreatedWithAUrl_IsAMirrorAndShowsNoCredential()
    {
        await using var upstream = await TestServer.StartAsync();
        await using var server = await TestServer.StartAsync();
        upstream.Checkout().Push(Config);
        var url = $"{upstream.Url}git/acme/app.git";
        var body = new JsonObject { ["full_name"] = "acme/copy", ["visibility"] = "public", ["clone_url"] = url };
        await server.Admin.RefusedAsync(400, "POST", "/api/repos", body.ToJsonString(), "cannot read");
        body["remote"] = new JsonObject { ["username"] = "x", ["password"] = TestServer.AdminToken };

        var route = $"/api/repos/{(await server.Admin.PostAsync("/api/repos", body.ToJsonString()))["id"]}";

        var mirror = await server.Anonymous.GetAsync(route);
        Assert.Equal(("remote", url), ((string?)mirror["source"], (string?)mirror["clone_url"]));
        Assert.Equal("""["main"]""", (await server.Anonymous.SendAsync("GET", route + "/branches")).Text);
    }

    [Fact]
    public async Task RemovedWhileItRuns_StopsTheStepAndLeavesNoRowsOrGitData()
    {
        await using var server = await TestServer.StartAsync();
        server.StartAgent(options => options with { Capacity = 1 });
        var checkout = server.Checkout();
        checkout.Push((".woodpecker.yaml", "steps: [{name: wait, image: sh, commands: [sleep 600]}]"));
        await checkout.AwaitAsync(1, pipeline => (string?)pipeline.Step("wait")["state"] == "running");
        var (id, route) = (await checkout.IdAsync(), await checkout.RouteAsync());

        await server.Admin.CallAsync("DELETE", route + "?remove=true");

        await server.Admin.RefusedAsync(404, "GET", route);
        Assert.False(Directory.Exists(server.Service<GitStore>().PathOf(id)));

        // The agent's one place is free only once the step has stopped.
        checkout.Push(Config);
        await checkout.AwaitAsync(1, "success");
        Assert.NotEqual(id, await checkout.IdAsync());
    }
}
