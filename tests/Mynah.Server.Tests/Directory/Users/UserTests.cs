using Microsoft.Extensions.Time.Testing;
using Mynah.Server.Tests.Directory.Access;

namespace Mynah.Server.Tests.Directory.Users;

public sealed class UserTests
{
    [Fact]
    public async Task UserCreatedRenamedAndDeleted_TakesTheirGroupAlong()
    {
        await using var server = await TestServer.StartAsync();
        var admin = server.Admin;
        var made = await admin.PostAsync("/api/users", """{"login":"Ada","email":"ada@example.com"}""");
        var ada = server.As((string?)(await admin.PostAsync("/api/users/ada/tokens", """{"name":"x"}"""))["token"]);
        var repository = await ada.NewRepositoryAsync("ada/tools/app");
        await ada.PostAsync("/api/user/direct-runs/repository", """{"checkout":"/src/app","name":"app"}""");

        Assert.True((bool)(await ada.GetAsync($"/api/orgs/{made["org_id"]}"))["is_user"]!);
        Assert.Equal(["Ada"], await admin.ColumnAsync("/api/users?perPage=1", "login"));
        await admin.PostAsync("/api/orgs", """{"name":"acme"}""");
        await admin.RefusedAsync(409, "POST", "/api/users", """{"login":"ADA"}""");
        await admin.RefusedAsync(409, "POST", "/api/users", """{"login":"acme"}""");
        await admin.RefusedAsync(400, "POST", "/api/users", """{"login":"a/b"}""", "cannot be a name");
        await admin.RefusedAsync(400, "POST", "/api/users", "{}", "\"login\" is missing");
        await admin.RefusedAsync(400, "PATCH", "/api/users/ada", """{"avatar_url":"javascript:x"}""", "avatar_url");

        var renamed = await admin.PatchAsync("/api/users/ada", """{"login":"lovelace"}""");
        Assert.Equal("ada@example.com", (string?)renamed["email"]);
        Assert.Equal("lovelace/tools/app", (string?)(await ada.GetAsync(repository))["full_name"]);

        await admin.RefusedAsync(409, "DELETE", "/api/users/lovelace", saying: "lovelace/tools/app");
        await ada.CallAsync("DELETE", repository + "?remove=true");
        await admin.CallAsync("DELETE", "/api/users/lovelace");
        await ada.RefusedAsync(401, "GET", "/api/user");
        Assert.Equal(["acme", "admin"], await admin.ColumnAsync("/api/orgs", "name"));
        Assert.Equal(
            ["user.delete", "user.update", "user.create"],
            await admin.ColumnAsync("/api/audit?action=user.&actor=admin", "action"));
    }

    [Fact]
    public async Task TwoAdministratorsDemoteEachOther_OneRemains()
    {
        await using var server = await TestServer.StartAsync();
        const string Demote = """{"admin":false}""";
        await server.Admin.RefusedAsync(409, "PATCH", "/api/users/admin", Demote, "last administrator");
        await server.Admin.RefusedAsync(409, "DELETE", "/api/users/admin", saying: "last administrator");
        var ada = await server.AddUserAsync("ada");
        await server.Admin.PatchAsync("/api/users/ada", """{"admin":true}""");

        var replies = await Task.WhenAll(
            ada.SendAsync("PATCH", "/api/users/admin", Demote),
            server.Admin.SendAsync("PATCH", "/api/users/ada", Demote));

        Assert.Single(replies, reply => reply.Status == HttpStatusCode.OK);
    }

    [Fact]
    public async Task Tokens_AreShownOnceStoredAsHashesAndEndWhenRevokedOrExpired()
    {
        var clock = new FakeTimeProvider(DateTimeOffset.UtcNow);
        await using var server = await TestServer.StartAsync(options => options with { Clock = clock });
        var ada = await server.AddUserAsync("ada");
        var end = clock.GetUtcNow().ToUnixTimeSeconds() + 60;
        var brief = await ada.PostAsync("/api/user/tokens", $$"""{"name":"brief","expires":{{end}}}""");
        var personal = server.As((await ada.SendAsync("POST", "/api/user/token")).Text);

        Assert.Equal(end, (long)brief["expires"]!);
        Assert.Equal(["test", "brief", "personal token"], await personal.ColumnAsync("/api/user/tokens", "name"));
        Assert.DoesNotContain("mynah_", (await ada.SendAsync("GET", "/api/user/tokens")).Text);
        await ada.RefusedAsync(400, "POST", "/api/user/tokens", """{"name":"old","expires":1}""", "future");
        await ada.RefusedAsync(400, "POST", "/api/user/tokens", $$"""{"name":"x","expires":{{long.MaxValue}}}""");
        await ada.RefusedAsync(400, "POST", "/api/user/tokens", """{"name":"a\nb"}""", "control character");
        var configured = (await server.Admin.ColumnAsync("/api/user/tokens", "id"))[0];
        await ada.RefusedAsync(404, "DELETE", $"/api/user/tokens/{configured}");
        await server.Admin.RefusedAsync(409, "DELETE", $"/api/user/tokens/{configured}", saying: "MYNAH_ADMIN_TOKEN");

        await server.As((string?)brief["token"]).GetAsync("/api/user");
        clock.Advance(TimeSpan.FromSeconds(60));
        await server.As((string?)brief["token"]).RefusedAsync(401, "GET", "/api/user");

        var fresh = server.As((await ada.SendAsync("DELETE", "/api/user/token")).Text);
        await ada.RefusedAsync(401, "GET", "/api/user");
        await personal.RefusedAsync(401, "GET", "/api/user");
        await fresh.GetAsync("/api/user");
        await server.Admin.CallAsync("DELETE", "/api/users/ada/tokens");
        await fresh.RefusedAsync(401, "GET", "/api/user");

        await server.StopAsync();
        var stored = TestDatabases.Dump(server.Options);
        Assert.Contains("personal token", stored);
        Assert.DoesNotContain(fresh.Token!, stored);
        Assert.DoesNotContain(TestServer.AdminToken, stored);
    }
}
