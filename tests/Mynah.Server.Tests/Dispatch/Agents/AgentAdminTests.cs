using Mynah.Agent;
using Mynah.Runner.Secrets;
using static Mynah.Testing.TestWorkflow;

namespace Mynah.Server.Tests.Dispatch.Agents;

public sealed class AgentAdminTests
{
    [Fact]
    public async Task RegisteredAgent_WorksByItsTokenUntilItIsDeleted()
    {
        await using var server = await TestServer.StartAsync();
        var (admin, app) = (server.Admin, server.Checkout());
        var created = await admin.PostAsync("/api/agents", """{"name": "big", "no_schedule": true}""");
        var (route, token) = ($"/api/agents/{created["id"]}", created.Text("token")!);
        Assert.Equal(("offline", "-1"), (created.Text("state"), created.Text("org_id")));
        var agent = server.StartAgent(options => options with { Secret = new Secret(token) });
        await Eventually.TrueAsync(async () => (await admin.GetAsync(route)).Text("state") == "online");
        app.Push(Script("build", "echo begun; sleep 1000"));
        Assert.EndsWith("are set to take no work", (await app.PipelineAsync(1)).Workflow("build").Text("reason"));

        var changed = await admin.PatchAsync(route, """{"no_schedule": false}""");
        Assert.Equal(("big", "local", "4"), (changed.Text("name"), changed.Text("backend"), changed.Text("capacity")));
        await app.AwaitLineAsync(1, "build", "begun");
        Assert.Equal(HttpStatusCode.Conflict, (await admin.SendAsync("DELETE", route)).Status);
        Assert.Equal(HttpStatusCode.BadRequest, (await admin.SendAsync("PATCH", route, """{"name":"a\nb"}""")).Status);
        Assert.Equal([""], (await admin.GetAsync("/api/agents")).Each("token"));
        Assert.Equal(HttpStatusCode.Unauthorized, (await server.As(token).SendAsync("GET", "/api/agents")).Status);

        Assert.Equal(HttpStatusCode.NoContent, (await admin.SendAsync("DELETE", route + "?force=true")).Status);

        Assert.Equal("its agent was deleted", (await app.AwaitAsync(1, "error")).Workflow("build").Text("error"));
        var refusal = await Assert.ThrowsAsync<AgentException>(() => agent.Running);
        Assert.Contains("refuses this agent", refusal.Message);
        Assert.Equal(HttpStatusCode.NotFound, (await admin.SendAsync("GET", route)).Status);
        Assert.DoesNotContain(token, string.Concat(server.Log));
    }

    [Fact]
    public async Task PausedAgentWithTheSharedSecret_IsStillPausedWhenItReturnsFromDeletion()
    {
        await using var server = await TestServer.StartAsync();
        async Task<bool> IsOnlineAsync() =>
            (await server.Admin.GetAsync("/api/agents")).Each("state").Contains("online");
        server.StartAgent();
        await Eventually.TrueAsync(IsOnlineAsync);
        await server.Admin.PatchAsync("/api/agents/1", """{"no_schedule": true}""");

        await server.Admin.CallAsync("DELETE", "/api/agents/1");

        await Eventually.TrueAsync(IsOnlineAsync);
        var returned = await server.Admin.GetAsync("/api/agents/2");
        Assert.Equal(("true", "false"), (returned.Text("no_schedule"), returned.Text("has_own_token")));
    }

    [Fact]
    public async Task OrganisationsAgent_TakesOnlyItsWorkAndIsOnlyItsToManage()
    {
        await using var server = await TestServer.StartAsync();
        var ada = await server.AddUserAsync("ada");
        var (theirs, own) = (server.Checkout(), server.Checkout("ada/app", ada));
        theirs.Push(Script("build"));
        own.Push(Script("build"));
        var route = $"/api/orgs/{(await ada.GetAsync(await own.RouteAsync()))["org_id"]}/agents";
        var global = await server.Admin.PostAsync("/api/agents", "{}");

        var created = await ada.PostAsync(route, "{}");
        server.StartAgent(options => options with { Secret = new Secret(created.Text("token")!), Name = "laptop" });

        await own.AwaitAsync(1, "success");
        Assert.Null((await theirs.PipelineAsync(1)).Workflow("build")["agent_id"]);
        Assert.Equal(["laptop"], (await ada.GetAsync(route)).Each("name"));
        Assert.Equal(HttpStatusCode.NotFound, (await ada.SendAsync("DELETE", $"{route}/{global["id"]}")).Status);
        Assert.Equal(HttpStatusCode.NotFound, (await ada.SendAsync("PATCH", $"{route}/{global["id"]}", "{}")).Status);
        Assert.Equal(HttpStatusCode.NoContent, (await ada.SendAsync("DELETE", $"{route}/{created["id"]}")).Status);

        await server.RestartAsync(options => options with { DisableUserAgentRegistration = true });
        Assert.Equal(HttpStatusCode.Forbidden, (await ada.SendAsync("POST", route, "{}")).Status);
        await server.Admin.PostAsync(route, "{}");
    }
}
