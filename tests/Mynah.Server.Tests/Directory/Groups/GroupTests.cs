using Mynah.Server.Tests.Directory.Access;

namespace Mynah.Server.Tests.Directory.Groups;

public sealed class GroupTests
{
    [Fact]
    public async Task NestedGroups_AreFoundByEitherKindOfPathRenamedAndDeletedWhenEmpty()
    {
        await using var server = await TestServer.StartAsync();
        var ada = await server.AddUserAsync("ada");
        var org = $"/api/orgs/{(await server.Admin.PostAsync("/api/orgs", """{"name":"Acme"}"""))["id"]}";
        await server.Admin.GrantAsync(org, "ada", "admin");
        var shop = $"/api/groups/{(await ada.PostAsync("/api/groups", """{"path":"org/acme/shop"}"""))["id"]}";
        var repository = await ada.NewRepositoryAsync("org/acme/shop/back/api");
        var neighbour = await ada.NewRepositoryAsync("acme/shopping/app");

        Assert.Equal(shop, await ada.GroupRouteAsync("org%2Facme%2Fshop"));
        Assert.Equal(await ada.GroupRouteAsync("ada"), await ada.GroupRouteAsync("user/ada"));
        await ada.GetAsync("/api/repos/lookup/org/acme/shop/back/api");
        await ada.RefusedAsync(404, "GET", "/api/groups/lookup/user/acme");
        await ada.RefusedAsync(404, "GET", "/api/orgs/lookup/acme/shop");
        await ada.RefusedAsync(404, "GET", shop.Replace("groups", "orgs"));
        await ada.RefusedAsync(409, "POST", "/api/groups", """{"path":"acme/SHOP"}""");
        await ada.RefusedAsync(403, "POST", "/api/groups", """{"path":"mine"}""");
        await ada.RefusedAsync(403, "PATCH", org.Replace("orgs", "groups"), """{"name":"mine"}""");
        await ada.RefusedAsync(400, "PATCH", await ada.GroupRouteAsync("ada"), """{"name":"mine"}""");
        await ada.RefusedAsync(400, "PATCH", shop, """{"parent":"acme/shop/back"}""", "into itself");
        await ada.RefusedAsync(409, "PATCH", shop, """{"name":"shopping"}""");
        await ada.NewRepositoryAsync("acme/2/3/4/5/6/7/8/9/app");
        await ada.RefusedAsync(400, "PATCH", shop, """{"parent":"acme/2/3/4/5/6/7/8/9"}""", "limit of 10");

        await ada.PatchAsync(shop, """{"name":"Store"}""");
        Assert.Equal(["Acme/Store/back"], await ada.ColumnAsync(shop + "/groups", "path"));
        var back = await ada.GroupRouteAsync("acme/store/back");
        Assert.Equal(["Acme/Store/back/api"], await ada.ColumnAsync(back + "/repos", "full_name"));
        Assert.Equal("Acme/shopping/app", (string?)(await ada.GetAsync(neighbour))["full_name"]);

        await ada.RefusedAsync(409, "DELETE", back, saying: "Acme/Store/back/api");
        await ada.CallAsync("DELETE", repository + "?remove=true");
        await ada.RefusedAsync(409, "DELETE", shop, saying: "Acme/Store/back");
        await ada.CallAsync("DELETE", back);
        await ada.CallAsync("DELETE", shop);
        await ada.RefusedAsync(404, "GET", shop);
    }

    [Fact]
    public async Task Visibility_IsTheLeastOnTheWayDownInListsAsInSingleReplies()
    {
        await using var server = await TestServer.StartAsync();
        var stranger = await server.AddUserAsync("stranger");
        string[] levels = ["private", "internal", "public"];
        var names = new List<string>();
        foreach (var group in levels)
        {
            foreach (var own in levels)
            {
                names.Add($"{group}/in/{own}");
                await server.Admin.NewRepositoryAsync(names[^1], own);
            }

            var top = await server.Admin.GroupRouteAsync(group);
            await server.Admin.PatchAsync(top, $$"""{"visibility":"{{group}}"}""");
        }

        await server.Admin.NewRepositoryAsync("public/unannounced/app");
        string[] open = ["internal/in/internal", "internal/in/public", "public/in/internal", "public/in/public"];

        Assert.Equal(open, await stranger.ColumnAsync("/api/user/repos", "full_name"));
        foreach (var name in names)
        {
            var route = $"/api/repos/lookup/{name}";
            await stranger.RefusedAsync(open.Contains(name) ? 200 : 404, "GET", route);
            await server.Anonymous.RefusedAsync(name == "public/in/public" ? 200 : 401, "GET", route);
        }

        Assert.Equal(["internal", "public", "stranger"], await stranger.ColumnAsync("/api/groups", "path"));
        Assert.Equal(["public"], await server.Anonymous.ColumnAsync("/api/groups", "path"));
        Assert.Equal(["in"], await stranger.ColumnAsync(await stranger.GroupRouteAsync("public") + "/groups", "name"));
        var inner = await server.Anonymous.GroupRouteAsync("public/in");
        Assert.Equal(["public"], await server.Anonymous.ColumnAsync(inner + "/repos", "name"));
        await stranger.RefusedAsync(404, "GET", "/api/groups/lookup/public/unannounced");
    }

    [Fact]
    public async Task MemberRemovedFromAnOrganisation_LosesTheRolesBelowItToo()
    {
        await using var server = await TestServer.StartAsync();
        var ada = await server.AddUserAsync("ada");
        var other = await server.Admin.NewRepositoryAsync("acme-labs/app");
        await server.Admin.NewRepositoryAsync("acme/shop/api");
        var (org, shop) = (await server.Admin.GroupRouteAsync("acme"), await server.Admin.GroupRouteAsync("acme/shop"));
        await server.Admin.GrantAsync(other, "ada", "read");
        await server.Admin.GrantAsync(org, "ada", "read");
        await server.Admin.GrantAsync(shop, "ada", "write");
        await ada.RefusedAsync(403, "POST", "/api/repos", """{"full_name":"acme/mine"}""", "\"write\" in acme");
        var mine = await ada.NewRepositoryAsync("acme/shop/mine");

        Assert.Equal(["admin", "write", "read"], await ada.ColumnAsync(mine + "/members", "role"));
        Assert.Equal(["", "acme"], await ada.ColumnAsync(shop + "/members", "inherited_from"));
        Assert.Equal("write", (string?)(await ada.GetAsync(shop + "/permissions"))["role"]);
        await server.Admin.RefusedAsync(400, "PUT", org + "/members/ada", """{"role":"none"}""");
        await server.Admin.RefusedAsync(404, "PUT", org + "/members/bob", """{"role":"read"}""");

        await server.Admin.CallAsync("DELETE", org + "/members/ada");
        Assert.Equal(["acme-labs/app"], await ada.ColumnAsync("/api/user/repos", "full_name"));
        await server.Admin.CallAsync("DELETE", other + "/members/ada");
        await ada.RefusedAsync(404, "GET", other);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Move_TakesAnAdministratorOfBothSidesAndBringsNoRightsAlong(bool wholeGroup)
    {
        await using var server = await TestServer.StartAsync();
        var (admin, ada) = (server.Admin, await server.AddUserAsync("ada"));
        var repository = await admin.NewRepositoryAsync("old/team/app", "public");
        var target = $"/api/groups/{(await admin.PostAsync("/api/orgs", """{"name":"new"}"""))["id"]}";
        var (source, team) = (await admin.GroupRouteAsync("old"), await admin.GroupRouteAsync("old/team"));
        await admin.PatchAsync(source, """{"visibility":"private"}""");
        await admin.PatchAsync(repository, """{"trusted":{"volumes":true}}""");
        var library = await admin.NewRepositoryAsync("third/library");
        await admin.CallAsync("PUT", $"{library}/readers/{repository.Split('/')[^1]}");
        server.Checkout("old/team/app").Push((".woodpecker.yaml", "steps: [{name: a, image: sh, commands: [env]}]"));
        var (method, path, body) = wholeGroup
            ? ("PATCH", team, """{"parent":"new"}""")
            : ("POST", repository + "/move?to=new/app", null);

        await admin.GrantAsync(wholeGroup ? team : repository, "ada", "admin");
        await admin.GrantAsync(target, "ada", "admin");
        await ada.RefusedAsync(403, method, path, body, "\"admin\" in old");
        await admin.GrantAsync(source, "ada", "admin");
        await admin.GrantAsync(target, "ada", "write");
        await ada.RefusedAsync(403, method, path, body, "\"admin\" in new");
        await admin.GrantAsync(target, "ada", "admin");
        await ada.CallAsync(method, path, body);

        var moved = await ada.GetAsync(repository);
        Assert.Equal(wholeGroup ? "new/team/app" : "new/app", (string?)moved["full_name"]);
        Assert.Equal(target, $"/api/groups/{moved["org_id"]}");
        Assert.Empty(await admin.ColumnAsync(library + "/readers", "id"));
        Assert.False((bool)moved["trusted"]!["volumes"]!);
        var pipeline = await ada.GetAsync(repository + "/pipelines/1");
        Assert.Equal("ada", (string?)pipeline["cancel_info"]!["canceled_by_user"]);
        await server.Anonymous.RefusedAsync(401, "GET", repository);
    }
}
