using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.ForgeAccounts;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Directory.Users;

namespace Mynah.Server.Directory.Groups;

internal sealed record Member(string Login, Role Role);

/// <summary>Routes for the members and roles of an organisation or a group.</summary>
internal static class GroupMemberRoutes
{
    public static void Map(RouteGroupBuilder group)
    {
        group.MapGet("/members", ListAsync).Allow(Audience.GroupReaders);
        group.MapPut("/members/{login}", SetAsync).Allow(Audience.GroupAdministrators);
        group.MapDelete("/members/{login}", RemoveAsync).Allow(Audience.GroupAdministrators);
    }

    public static Role Check(this MemberRole wanted) => wanted.Role is { } role and >= Role.Read and <= Role.Admin
        ? role
        : throw Errors.Invalid("\"role\" must be read, write or admin");

    /// <summary>
    /// Lists the members of a group and of its ancestors, nearest first, each with that group's path.
    /// </summary>
    public static async Task<List<MemberInfo>> InheritedMembersAsync(DbConnection db, long groupId)
    {
        var all = new List<MemberInfo>();
        foreach (var group in await db.GroupChainAsync(groupId))
        {
            var members = await db.QueryAsync<Member>(
                """
                SELECT login, role FROM group_members JOIN users ON users.id = user_id WHERE group_id = @Id
                UNION ALL SELECT login, 'admin' FROM users WHERE id = @owner
                ORDER BY login
                """,
                new { group.Id, owner = group.UserId ?? 0 });
            all.AddRange(members.Select(member => new MemberInfo(member.Login, member.Role, group.Path)));
        }

        return all;
    }

    /// <summary>Throws if the request only adds a member, and the user has a role already.</summary>
    public static void RefuseToReplace(this MemberRole wanted, User user, string? present)
    {
        if (wanted.Replace == false && present is not null)
        {
            throw Errors.Conflict(
                $"{user.Login} is a member already, with the role \"{present}\"; edit the member to change it");
        }
    }

    /// <summary>Marks the roles that cannot be changed at this level.</summary>
    /// <param name="db">The connection to query.</param>
    /// <param name="members">The members of one group or repository.</param>
    /// <param name="forge">The forge that the group or repository is on.</param>
    /// <param name="owner">The owner, if the group is a user's own.</param>
    public static async Task<List<MemberInfo>> MarkFixedAsync(
        DbConnection db,
        List<MemberInfo> members,
        long? forge,
        long? owner = null)
    {
        var marked = new List<MemberInfo>();
        foreach (var member in members)
        {
            var user = member.InheritedFrom is null ? await db.FindUserAsync(member.Login) : null;
            marked.Add(user switch
            {
                null => member,
                _ when user.Id == owner => member with { FixedBy = RoleSource.Ownership },
                _ when await ForgeGrants.ForgeDecidesAsync(db, user, forge) =>
                    member with { FixedBy = RoleSource.Forge },
                _ => member,
            });
        }

        return marked;
    }

    private static Task<List<MemberInfo>> ListAsync(Group group, Database database, Page page) =>
        database.ReadAsync(async db =>
        {
            var members = page.Of((await GroupMemberRoutes.InheritedMembersAsync(db, group.Id)).Select(member =>
                member.InheritedFrom == group.Path ? member with { InheritedFrom = null } : member));
            return await MarkFixedAsync(db, members, await ForgeGrants.ForgeOfAsync(db, group), group.UserId);
        });

    private static Task<MemberInfo> SetAsync(
        Caller caller,
        Group group,
        Database database,
        string login,
        MemberRole wanted) =>
        database.WriteAsync(async transaction =>
        {
            var role = wanted.Check();
            var user = await OtherThanOwnerAsync(transaction, group, login);
            wanted.RefuseToReplace(user, await transaction.Db.ExecuteScalarAsync<string?>(
                "SELECT role FROM group_members WHERE group_id = @Id AND user_id = @userId",
                new { group.Id, userId = user.Id }));
            await transaction.Db.ExecuteAsync(
                """
                INSERT INTO group_members (group_id, user_id, role) VALUES (@Id, @userId, @name)
                ON CONFLICT (group_id, user_id) DO UPDATE SET role = excluded.role
                """,
                new { group.Id, userId = user.Id, name = role.Name() });
            await transaction.AuditAsync(caller.Name, "member.set", group.Path, $"{user.Login}: {role.Name()}");
            return new MemberInfo(user.Login, role);
        });

    /// <summary>
    /// Also removes the user's roles below the group. A repository's creator is its administrator, and could otherwise
    /// still reach the group's secrets through that repository.
    /// </summary>
    private static async Task<NoContent> RemoveAsync(Caller caller, Group group, Database database, string login)
    {
        await database.WriteAsync(async transaction =>
        {
            var user = await OtherThanOwnerAsync(transaction, group, login);
            var member = new { group.Id, (await transaction.Db.RereadAsync(group)).KeyPrefix, userId = user.Id };
            var groups = await transaction.Db.ExecuteAsync(
                $"""
                DELETE FROM group_members WHERE user_id = @userId
                  AND group_id IN (SELECT id FROM project_groups WHERE id = @Id OR {GroupQueries.IsBelow})
                """,
                member);
            var repositories = await transaction.Db.ExecuteAsync(
                $"""
                DELETE FROM repository_members WHERE user_id = @userId
                  AND repository_id IN (SELECT id FROM repositories WHERE {RepositoryQueries.IsBelow})
                """,
                new { member.KeyPrefix, member.userId });
            if (groups + repositories == 0)
            {
                throw Errors.NotFound($"role of {user.Login} in {group.Path} or below it");
            }

            await transaction.AuditAsync(caller.Name, "member.remove", group.Path, user.Login);
        });
        return TypedResults.NoContent();
    }

    private static async Task<User> OtherThanOwnerAsync(Transaction transaction, Group group, string login)
    {
        var user = await transaction.Db.RequireUserAsync(login);
        await transaction.Db.RefuseIfForgeDecidesAsync(user, await ForgeGrants.ForgeOfAsync(transaction.Db, group));
        return user.Id != group.UserId
            ? user
            : throw Errors.Invalid("a user is always the administrator of their own group");
    }
}
