using System.Data.Common;
using Microsoft.AspNetCore.Http.HttpResults;
using Mynah.Protocol.Api;
using Mynah.Server.Access;
using Mynah.Server.Accounts;
using Mynah.Server.Data;
using Mynah.Server.Forges.Users;
using Mynah.Server.Hosting;
using Mynah.Server.Repositories;

namespace Mynah.Server.Groups;

internal sealed record Member(string Login, Role Role);

/// <summary>Who has which role in an organisation or a group.</summary>
internal static class GroupMembers
{
    public static void Map(RouteGroupBuilder group)
    {
        group.MapGet("/members", ListAsync).Allow(Audience.GroupReaders);
        group.MapPut("/members/{login}", SetAsync).Allow(Audience.GroupAdministrators);
        group.MapDelete("/members/{login}", RemoveAsync).Allow(Audience.GroupAdministrators);
    }

    public static Role Check(this MemberRole wanted) => wanted.Role is { } role and >= Role.Read and <= Role.Admin
        ? role
        : throw ApiException.BadRequest("\"role\" must be read, write or admin");

    /// <summary>Those of a group and of the groups above it, the nearest first, each with that group's path.</summary>
    public static async Task<List<MemberInfo>> InheritedMembersAsync(this DbConnection db, long groupId)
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

    private static async Task<List<MemberInfo>> ListAsync(Group group, Database database, Page page)
    {
        var members = await database.ReadAsync(db => db.InheritedMembersAsync(group.Id));
        return page.Of(members.Select(member =>
            member.InheritedFrom == group.Path ? member with { InheritedFrom = null } : member));
    }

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
    /// The roles further down go too. Whoever made a repository is its administrator, and would otherwise keep the
    /// group's secrets through it.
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
                throw ApiException.NotFound($"role of {user.Login} in {group.Path} or below it");
            }

            await transaction.AuditAsync(caller.Name, "member.remove", group.Path, user.Login);
        });
        return TypedResults.NoContent();
    }

    private static async Task<User> OtherThanOwnerAsync(Transaction transaction, Group group, string login)
    {
        var user = await transaction.Db.RequireUserAsync(login);
        await transaction.Db.RefuseIfForgeDecidesAsync(user, await transaction.Db.ForgeOfAsync(group));
        return user.Id != group.UserId
            ? user
            : throw ApiException.BadRequest("a user is always the administrator of their own group");
    }
}
