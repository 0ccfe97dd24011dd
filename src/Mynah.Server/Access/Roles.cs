using System.Data.Common;
using Mynah.Protocol.Api;
using Mynah.Server.Groups;
using Mynah.Server.Repositories;

namespace Mynah.Server.Access;

/// <summary>
/// A role in a group holds in all that lies below it. Without one, a caller may read a repository only as far as it
/// and every group above it are visible.
/// </summary>
internal static class Roles
{
    public static async Task<Role> RoleInAsync(this DbConnection db, Caller caller, Repository repository)
    {
        if (caller.IsAdmin)
        {
            return Role.Admin;
        }

        var chain = await db.GroupChainAsync(repository.GroupId);
        var visibility = chain.Select(group => group.Visibility).Append(repository.Visibility).Min();
        var roles = await db.QueryAsync<string>(
            "SELECT role FROM repository_members WHERE repository_id = @Id AND user_id = @user",
            new { repository.Id, user = caller.User?.Id ?? 0 });
        var isVisible = visibility == Visibility.Public || (visibility == Visibility.Internal && caller.User is not null);
        return roles
            .Select(Parse)
            .Append(await db.MembershipAsync(caller, chain))
            .Append(isVisible ? Role.Read : Role.None)
            .Max();
    }

    /// <summary>Being visible gives no role in a group: its members and secrets are for members.</summary>
    public static async Task<Role> RoleInAsync(this DbConnection db, Caller caller, Group group) =>
        caller.IsAdmin ? Role.Admin : await db.MembershipAsync(caller, await db.GroupChainAsync(group.Id));

    public static string Name(this Role role) => role.ToString().ToLowerInvariant();

    private static async Task<Role> MembershipAsync(this DbConnection db, Caller caller, List<Group> chain)
    {
        if (caller.User is not { } user)
        {
            return Role.None;
        }

        var best = chain.Exists(group => group.UserId == user.Id) ? Role.Admin : Role.None;
        foreach (var group in chain)
        {
            var roles = await db.QueryAsync<string>(
                "SELECT role FROM group_members WHERE group_id = @Id AND user_id = @user",
                new { group.Id, user = user.Id });
            best = roles.Select(Parse).Append(best).Max();
        }

        return best;
    }

    private static Role Parse(string role) => Enum.Parse<Role>(role, ignoreCase: true);
}
