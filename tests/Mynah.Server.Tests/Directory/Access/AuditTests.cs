namespace Mynah.Server.Tests.Directory.Access;

public sealed class AuditTests
{
    [Fact]
    public async Task Filters_MatchInAnyCase_AndPartsAreLiteral()
    {
        await using var server = await TestServer.StartAsync();
        var (admin, ada) = (server.Admin, await server.AddUserAsync("Ada"));
        await ada.PostAsync("/api/user/tokens", """{"name":"laptop"}""");
        await admin.PostAsync("/api/orgs", """{"name":"acme"}""");

        Assert.Equal(["group.create"], await admin.ColumnAsync("/api/audit?action=GROUP", "action"));
        Assert.Equal(["Ada"], await admin.ColumnAsync("/api/audit?actor_contains=DA&action_contains=Create", "actor"));
        Assert.Empty(await admin.ColumnAsync("/api/audit?actor=da", "actor"));
        Assert.Empty(await admin.ColumnAsync("/api/audit?action_contains=%25", "actor"));
    }
}
