using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.ForgeAccounts;

namespace Mynah.Server.Directory.Groups;

/// <summary>Routes for groups at any depth. Top-level groups are also served as Woodpecker's organisations.</summary>
internal static class GroupRoutes
{
    public const string OneOrg = "/api/orgs/{org_id:long}";
    public const string OneGroup = "/api/groups/{group_id:long}";

    public static void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/api/orgs", ListOrgsAsync).Allow(Audience.Administrators);
        routes.MapPost("/api/orgs", CreateOrgAsync).Allow(Audience.Administrators);
        routes.MapGet("/api/orgs/lookup/{**org_full_name}", LookUpOrgAsync).Allow(Audience.CheckedByHandler);
        routes.MapGet(OneOrg, (Group group) => group.ToOrgInfo()).Allow(Audience.GroupVisitors);
        routes.MapGet(OneOrg + "/permissions", PermissionsAsync).Allow(Audience.GroupVisitors);
        routes.MapDelete(OneOrg, DeleteAsync).Allow(Audience.GroupAdministrators);

        routes.MapGet("/api/groups", (Caller caller, Database database, Page page) =>
            ListAsync(caller, null, database, page)).Allow(Audience.Anyone);
        routes.MapPost("/api/groups", CreateAsync).Allow(Audience.Users);
        routes.MapGet("/api/groups/lookup/{**path}", LookUpAsync).Allow(Audience.CheckedByHandler);
        routes.MapGet(OneGroup, (Group group) => group.ToInfo()).Allow(Audience.GroupVisitors);
        routes.MapGet(OneGroup + "/permissions", PermissionsAsync).Allow(Audience.GroupVisitors);
        routes.MapGet(OneGroup + "/groups", (Caller caller, Group group, Database database, Page page) =>
            ListAsync(caller, group, database, page)).Allow(Audience.GroupVisitors);
        routes.MapPatch(OneGroup, ChangeAsync).Allow(Audience.GroupAdministrators);
        routes.MapDelete(OneGroup, DeleteAsync).Allow(Audience.GroupAdministrators);

        GroupMemberRoutes.Map(routes.MapGroup(OneOrg));
        GroupMemberRoutes.Map(routes.MapGroup(OneGroup));
    }

    private static async Task<List<OrgInfo>> ListOrgsAsync(Caller caller, Database database, Page page) =>
        [.. (await database.ReadAsync(db => AccessQueries.SeenGroupsAsync(db, caller, null, page))).Select(org =>
            org.ToOrgInfo())];

    private static async Task<List<GroupInfo>> ListAsync(Caller caller, Group? parent, Database database, Page page) =>
        [.. (await database.ReadAsync(db => AccessQueries.SeenGroupsAsync(db, caller, parent, page))).Select(group =>
            group.ToInfo())];

    private static async Task<OrgInfo> CreateOrgAsync(Caller caller, Database database, NewOrg wanted)
    {
        var group = new NewGroup(Names.Check(Texts.Required("name", wanted.Name)), wanted.Visibility);
        return (await database.WriteAsync(transaction =>
            GroupChanges.AddGroupAsync(transaction, caller, group))).ToOrgInfo();
    }

    private static async Task<GroupInfo> CreateAsync(Caller caller, Database database, NewGroup wanted) =>
        (await database.WriteAsync(transaction => GroupChanges.AddGroupAsync(transaction, caller, wanted))).ToInfo();

    private static Task<OrgInfo> LookUpOrgAsync(Caller caller, Database database, string org_full_name) =>
        database.ReadAsync(async db =>
        {
            var group = await db.LookUpGroupAsync(org_full_name);
            return (await db.RequireAsync(caller, group is { IsTop: true } ? group : null, Role.None)).ToOrgInfo();
        });

    private static Task<GroupInfo> LookUpAsync(Caller caller, Database database, string path) => database.ReadAsync(
        async db => (await db.RequireAsync(caller, await db.LookUpGroupAsync(path), Role.None)).ToInfo());

    private static async Task<GroupPermissions> PermissionsAsync(
        Caller caller,
        Group group,
        Database database,
        ServerOptions options)
    {
        var role = await database.ReadAsync(db => db.RoleInAsync(caller, group));
        var isMember = role >= Role.Read || await database.ReadAsync(db => db.IsForgeMemberAsync(caller.UserId, group));
        return new GroupPermissions(isMember, role == Role.Admin, role)
        {
            AddAgents = group.IsTop && role == Role.Admin && (caller.IsAdmin || !options.DisableUserAgentRegistration),
        };
    }

    private static async Task<GroupInfo> ChangeAsync(Caller caller, Group group, Database database, GroupPatch patch) =>
        (await database.WriteAsync(transaction =>
            GroupChanges.ChangeGroupAsync(transaction, caller, group, patch))).ToInfo();

    private static async Task<NoContent> DeleteAsync(Caller caller, Group group, Database database)
    {
        await database.WriteAsync(transaction => GroupChanges.DeleteGroupAsync(transaction, caller, group));
        return TypedResults.NoContent();
    }
}

internal sealed partial record Group
{
    public static ValueTask<Group> BindAsync(HttpContext context) => ValueTask.FromResult(
        context.Features.Get<Group>() ?? throw new InvalidOperationException("no group was judged"));
}
