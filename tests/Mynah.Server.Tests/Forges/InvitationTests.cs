using System.Text.Json;
using Dapper;
using Mynah.Protocol.Api;
using Mynah.Server.Platform.Data;
using Mynah.Server.Tests.Directory.Access;

namespace Mynah.Server.Tests.Forges;

public sealed class InvitationTests
{
    private const string Closed = "/login?error=registration_closed";

    [Fact]
    public async Task ExpectedUser_SurvivesASignInLinkAndTheForgesDeletion()
    {
        await using var forge = await StandIn.StartAsync(ForgeType.Gitea);
        await using var server = await TestServer.StartAsync();
        var (admin, settings) = (server.Admin, JsonSerializer.Serialize(forge.Settings, ApiJson.Of<ForgeSettings>()));
        await forge.DoAsync("users", new { logins = Team.Words("ada bob eve dan robot") });
        await admin.PostAsync("/api/forges", settings);
        Task<string> SignInAsync(string login) => new Visitor(server).SignInAsync(forge, login);
        async Task UseLinkAsync(string login)
        {
            var code = (await admin.PostAsync($"/api/users/{login}/sign-in-link")).Text("url")!.Split('=')[1];
            await server.Anonymous.PostAsync("/api/sign-in", $$"""{"code":"{{code}}"}""");
        }

        await admin.PostAsync("/api/users", """{"login":"ada","forge_id":1}""");
        await UseLinkAsync("ada");
        Assert.Equal("/", await SignInAsync("ada"));
        await admin.RefusedAsync(409, "PATCH", "/api/users/ada", """{"expected_forge_id":0}""");

        // Nobody named a forge for these two, so a credential that is in use ends the invitation.
        await admin.PostAsync("/api/users", """{"login":"bob"}""");
        await admin.PostAsync("/api/users/bob/sign-in-link");
        Assert.Equal("/", await SignInAsync("bob"));
        await admin.PostAsync("/api/users", """{"login":"robot"}""");
        await UseLinkAsync("robot");
        await admin.PatchAsync("/api/users/robot", """{"forge_id":1}""");
        Assert.Equal(Closed, await SignInAsync("robot"));
        await admin.PatchAsync("/api/users/robot", """{"expected_forge_id":1}""");
        Assert.Equal("/", await SignInAsync("robot"));

        var linked = new Visitor(server);
        await linked.SendAsync("POST", "/api/session", $$"""{"token":"{{server.Admin.Token}}"}""");
        Assert.Equal("/", await linked.SignInAsync(forge, "eve", "link=true"));
        await admin.PostAsync("/api/users", """{"login":"dan","forge_id":1}""");
        await admin.CallAsync("DELETE", "/api/forges/1");
        var id = (await admin.PostAsync("/api/forges", settings)).Text("id");

        Assert.Equal(id, (await admin.GetAsync("/api/users/ada")).Text("forge_id"));
        foreach (var (login, user) in new[] { ("ada", "ada"), ("dan", "dan"), ("eve", "admin") })
        {
            var visitor = new Visitor(server);
            Assert.Equal("/", await visitor.SignInAsync(forge, login));
            Assert.Equal(user, (await visitor.SendAsync("GET", "/api/user")).Json.Text("login"));
        }

        // Another installation at the same address may give the same login to another person.
        await server.Service<Database>().WriteAsync(transaction =>
            transaction.Db.ExecuteAsync("UPDATE former_forge_accounts SET remote_id = '999' WHERE login = 'bob'"));
        Assert.Equal(Closed, await SignInAsync("bob"));
    }
}
