using Mynah.Server.Directory.Groups;
using Mynah.Server.Directory.Repositories;

namespace Mynah.Server.Directory.Access;

/// <summary>
/// A role in a group applies to everything below the group. Without a role, a caller may read a repository only if the
/// repository and every group above it are visible. <see cref="AccessQueries"/> applies the same rules to lists.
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
        var visibility = repository.VisibilityWithin(chain);
        var isVisible = visibility >= (caller.User is null ? Visibility.Public : Visibility.Internal);
        var own = await db.QueryAsync<string>(
            "SELECT role FROM repository_members WHERE repository_id = @Id AND user_id = @UserId",
            new { repository.Id, caller.UserId });
        return own
            .Select(Parse)
            .Append(await MembershipAsync(db, caller, chain))
            .Append(isVisible ? Role.Read : Role.None)
            .Max();
    }

    /// <summary>Returns the caller's role. Visibility grants no role, since members and secrets are private.</summary>
    public static async Task<Role> RoleInAsync(this DbConnection db, Caller caller, Group group) =>
        caller.IsAdmin ? Role.Admin : await MembershipAsync(db, caller, await db.GroupChainAsync(group.Id));

    /// <summary>
    /// Throws unless the caller has the role in the group. With no role needed, the group must be visible.
    /// </summary>
    public static async Task<Group> RequireAsync(this DbConnection db, Caller caller, Group? group, Role needed)
    {
        var role = group is null ? Role.None : await db.RoleInAsync(caller, group);
        if (group is null || (role == Role.None && !await AccessQueries.SeesAsync(db, caller, group)))
        {
            throw caller.Hide(Guard.HiddenGroup);
        }

        return role >= needed ? group : throw caller.Deny($"the role \"{needed.Name()}\" in {group.Path}");
    }

    /// <summary>A repository is no more visible than any group above it.</summary>
    public static Visibility VisibilityWithin(this Repository repository, List<Group> chain) =>
        chain.Select(group => group.Visibility).Append(repository.Visibility).Min();

    public static string Name(this Role role) => role.ToString().ToLowerInvariant();

    public static string Name(this Visibility visibility) => visibility.ToString().ToLowerInvariant();

    private static async Task<Role> MembershipAsync(DbConnection db, Caller caller, List<Group> chain)
    {
        if (caller.User is not { } user)
        {
            return Role.None;
        }

        var best = chain.Exists(group => group.UserId == user.Id) ? Role.Admin : Role.None;
        foreach (var group in chain)
        {
            var roles = await db.QueryAsync<string>(
                "SELECT role FROM group_members WHERE group_id = @Id AND user_id = @UserId",
                new { group.Id, caller.UserId });
            best = roles.Select(Parse).Append(best).Max();
        }

        return best;
    }

    private static Role Parse(string role) => Enum.Parse<Role>(role, ignoreCase: true);
}
