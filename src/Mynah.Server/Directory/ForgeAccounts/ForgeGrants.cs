using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.Groups;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Directory.Users;

namespace Mynah.Server.Directory.ForgeAccounts;

/// <summary>A row of <c>forge_grants</c>.</summary>
/// <param name="Kind"><see cref="InRepository"/> or <see cref="InOwner"/>.</param>
/// <param name="RemoteId">The forge's id of the repository or owner.</param>
/// <param name="Role">
/// For an owner, "read" means a plain member, which gives no role in the owner's repositories.
/// </param>
internal sealed record ForgeGrant(string Kind, string RemoteId, Role Role)
{
    public const string InRepository = "repository";
    public const string InOwner = "owner";
}

/// <summary>
/// Synchronises the members of a forge's repositories and groups with the forge. The forge alone decides the roles of a
/// user who has an account there.
/// </summary>
internal static class ForgeGrants
{
    public static async Task ReplaceGrantsAsync(
        this Transaction transaction,
        ForgeAccount account,
        List<ForgeGrant> grants)
    {
        var before = (await transaction.Db.QueryAsync<ForgeGrant>(
            "SELECT kind, remote_id, role FROM forge_grants WHERE account_id = @Id",
            new { account.Id })).ToList();
        foreach (var lost in before.Except(grants))
        {
            await transaction.Db.ExecuteAsync(
                "DELETE FROM forge_grants WHERE account_id = @Id AND kind = @Kind AND remote_id = @RemoteId",
                new { account.Id, lost.Kind, lost.RemoteId });
            if (lost is { Kind: ForgeGrant.InOwner, Role: Role.Admin })
            {
                await LeaveAsync(transaction, account, lost.RemoteId);
            }
        }

        foreach (var grant in grants.Except(before))
        {
            await ForgeGrants.GrantAsync(transaction, account, grant);
        }

        await transaction.Db.ExecuteAsync(
            """
            DELETE FROM repository_members
            WHERE user_id = @UserId AND repository_id IN (SELECT id FROM repositories WHERE forge_id = @ForgeId);
            DELETE FROM group_members
            WHERE user_id = @UserId AND group_id IN (SELECT group_id FROM forge_groups WHERE forge_id = @ForgeId);
            INSERT INTO repository_members (repository_id, user_id, role)
            SELECT r.id, @UserId, g.role FROM forge_grants g JOIN repositories r ON r.forge_remote_id = g.remote_id
            WHERE g.account_id = @Id AND g.kind = 'repository' AND r.forge_id = @ForgeId;
            INSERT INTO group_members (group_id, user_id, role)
            SELECT o.group_id, @UserId, g.role FROM forge_grants g JOIN forge_groups o ON o.remote_id = g.remote_id
            WHERE g.account_id = @Id AND g.kind = 'owner' AND g.role = 'admin' AND o.forge_id = @ForgeId
              AND o.group_id NOT IN (SELECT id FROM project_groups WHERE user_id = @UserId)
            """,
            new { account.Id, account.UserId, account.ForgeId });
    }

    public static Task GrantAsync(Transaction transaction, ForgeAccount account, ForgeGrant grant) =>
        transaction.Db.ExecuteAsync(
            """
            INSERT INTO forge_grants (account_id, kind, remote_id, role) VALUES (@Id, @Kind, @RemoteId, @name)
            ON CONFLICT (account_id, kind, remote_id) DO UPDATE SET role = excluded.role
            """,
            new { account.Id, grant.Kind, grant.RemoteId, name = grant.Role.Name() });

    /// <summary>Adds a repository's members from the stored forge permissions.</summary>
    public static Task AddMembersAsync(Transaction transaction, Repository repository) =>
        transaction.Db.ExecuteAsync(
            """
            INSERT INTO repository_members (repository_id, user_id, role)
            SELECT @Id, a.user_id, g.role FROM forge_grants g JOIN forge_accounts a ON a.id = g.account_id
            WHERE g.kind = 'repository' AND g.remote_id = @ForgeRemoteId AND a.forge_id = @forge
            ON CONFLICT (repository_id, user_id) DO UPDATE SET role = excluded.role
            """,
            new { repository.Id, repository.ForgeRemoteId, forge = repository.ForgeId ?? 0 });

    /// <summary>Makes the owners that the forge reports the administrators of a new group.</summary>
    public static Task AddOwnersAsync(Transaction transaction, Forge forge, Group group, string remoteId) =>
        transaction.Db.ExecuteAsync(
            """
            INSERT INTO group_members (group_id, user_id, role)
            SELECT @Id, a.user_id, g.role FROM forge_grants g JOIN forge_accounts a ON a.id = g.account_id
            WHERE g.kind = 'owner' AND g.remote_id = @remoteId AND g.role = 'admin' AND a.forge_id = @forge
            ON CONFLICT (group_id, user_id) DO UPDATE SET role = excluded.role
            """,
            new { group.Id, remoteId, forge = forge.Id });

    /// <summary>Whether the user is a member of the forge organisation that the group represents.</summary>
    public static async Task<bool> IsForgeMemberAsync(this DbConnection db, long user, Group group) =>
        await db.ExecuteScalarAsync<long>(
            """
            SELECT COUNT(*) FROM forge_groups o
              JOIN forge_accounts a ON a.forge_id = o.forge_id
              JOIN forge_grants g ON g.account_id = a.id AND g.kind = 'owner' AND g.remote_id = o.remote_id
            WHERE o.group_id = @Id AND a.user_id = @user
            """,
            new { group.Id, user }) > 0;

    /// <summary>Refuses a role set by hand, which the next synchronisation would overwrite.</summary>
    public static async Task RefuseIfForgeDecidesAsync(this DbConnection db, User user, long? forge)
    {
        if (await ForgeGrants.ForgeDecidesAsync(db, user, forge))
        {
            throw Errors.Conflict($"{user.Login}'s role here follows the forge; change it there");
        }
    }

    public static async Task<bool> ForgeDecidesAsync(DbConnection db, User user, long? forge) =>
        forge is not null && (await db.AccountsOfAsync(user.Id)).Exists(account => account.ForgeId == forge);

    /// <summary>Returns the id of the group's forge, or null if the group represents no owner on a forge.</summary>
    public static Task<long?> ForgeOfAsync(DbConnection db, Group group) =>
        db.ExecuteScalarAsync<long?>("SELECT forge_id FROM forge_groups WHERE group_id = @Id", new { group.Id });

    public static Task RemoveMembersAsync(Transaction transaction, Repository repository) =>
        transaction.Db.ExecuteAsync(
            """
            DELETE FROM forge_grants WHERE kind = 'repository' AND remote_id = @ForgeRemoteId
              AND account_id IN (SELECT id FROM forge_accounts WHERE forge_id = @forge);
            DELETE FROM repository_members WHERE repository_id = @Id
            """,
            new { repository.Id, repository.ForgeRemoteId, forge = repository.ForgeId ?? 0 });

    public static Task<Group?> FindOwnersGroupAsync(this DbConnection db, long forge, string owner) =>
        db.QuerySingleOrDefaultAsync<Group>(
            """
            SELECT project_groups.* FROM forge_groups JOIN project_groups ON project_groups.id = group_id
            WHERE forge_id = @forge AND remote_id = @owner
            """,
            new { forge, owner });

    /// <summary>
    /// Removes a former owner's roles below the group, where a hosted repository would still expose its secrets.
    /// </summary>
    private static async Task LeaveAsync(Transaction transaction, ForgeAccount account, string owner)
    {
        if (await transaction.Db.FindOwnersGroupAsync(account.ForgeId, owner) is { } group)
        {
            await transaction.Db.ExecuteAsync(
                $"""
                DELETE FROM group_members WHERE user_id = @UserId
                  AND group_id IN (SELECT id FROM project_groups WHERE {GroupQueries.IsBelow});
                DELETE FROM repository_members WHERE user_id = @UserId
                  AND repository_id IN (SELECT id FROM repositories WHERE {RepositoryQueries.IsBelow})
                """,
                new { account.UserId, group.KeyPrefix });
        }
    }
}
