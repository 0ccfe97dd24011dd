using Dapper;
using Mynah.Server.Platform.Data;
using static Mynah.Testing.TestWorkflow;

namespace Mynah.Server.Tests.Runs.Pipelines;

public sealed class ApprovalTests
{
    [Fact]
    public async Task Approvers_AloneMayAnswerAndAreRecorded()
    {
        await using var server = await TestServer.StartAsync();
        server.StartAgent();
        var app = server.Checkout();
        app.Push(
            Script("by-name", keys: "approval: {required: true, approvers: [Ada]}"),
            Script("by-team", keys: "approval: {required: true, approvers: {teams: [acme]}}"),
            Script("later", keys: "depends_on: [by-team]"));
        var (ada, bob) = (await server.AddUserAsync("ada"), await server.AddUserAsync("bob"));
        await server.Service<Database>().WriteAsync(transaction => transaction.Db.ExecuteAsync(
            """
            INSERT INTO repository_members SELECT repositories.id, users.id, 'write' FROM repositories, users
            WHERE login = 'ada';
            INSERT INTO group_members SELECT project_groups.id, users.id, 'write' FROM project_groups, users
            WHERE login = 'bob' AND path = 'acme'
            """));
        var route = await app.RouteAsync("/pipelines/1");
        var byName = (await app.AwaitAsync(1, "blocked")).Workflow("by-name");
        Assert.Equal("waiting for approval by Ada", byName.Text("reason"));

        Assert.Equal($"[{byName["id"]}]", (await ada.GetAsync(route + "/permissions"))["reviewable"]!.ToJsonString());
        var refusal = await bob.SendAsync("POST", $"{route}/approve?workflow={byName["id"]}");
        Assert.Equal((HttpStatusCode.Forbidden, "only Ada may answer this\n"), (refusal.Status, refusal.Text));
        var before = DateTimeOffset.UtcNow.ToUnixTimeSeconds();
        await ada.PostAsync(route + "/approve");
        var approved = await app.AwaitWorkflowAsync(1, "by-name", "success");
        Assert.Equal("ada", approved.Text("reviewed_by"));
        Assert.InRange((long)approved["reviewed"]!, before, (long)approved["started"]!);
        await app.AwaitAsync(1, "blocked");

        var declined = await bob.PostAsync(route + "/decline");
        Assert.Equal(("declined", "bob"), (declined.Text("status"), declined.Text("reviewed_by")));
        Assert.Equal(["success", "declined", "skipped"], declined["workflows"].Each("state"));
        Assert.Equal(
            ["ada workflow.approve by-name", "bob workflow.decline by-team"],
            await server.Service<Database>().ReadAsync(db => db.QueryAsync<string>(
                "SELECT actor || ' ' || action || ' ' || detail FROM audit WHERE action LIKE 'workflow.%'")));

        // What runs again needs approval again.
        var again = await app.PostAsync("/1/restart-failed");
        Assert.Equal(["success", "blocked", "pending"], again["workflows"].Each("state"));
    }

    [Fact]
    public async Task NoAnswerInTime_Declines()
    {
        await using var server = await TestServer.StartAsync();
        var app = server.Checkout();

        app.Push(Script("ship", keys: "approval: {required: true, timeout: 1s}"));

        var workflow = (await app.AwaitAsync(1, "declined")).Workflow("ship");
        Assert.Equal(("nobody approved it in time", null), (workflow.Text("error"), workflow.Text("reviewed_by")));
    }
}
