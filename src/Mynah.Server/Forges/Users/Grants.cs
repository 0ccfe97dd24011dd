using System.Data.Common;
using Mynah.Protocol.Api;
using Mynah.Server.Access;
using Mynah.Server.Accounts;
using Mynah.Server.Data;
using Mynah.Server.Forges.Links;
using Mynah.Server.Groups;
using Mynah.Server.Hosting;
using Mynah.Server.Repositories;

namespace Mynah.Server.Forges.Users;

/// <summary>A row of <c>forge_grants</c>.</summary>
/// <param name="Kind"><see cref="InRepository"/> or <see cref="InOwner"/>.</param>
/// <param name="RemoteId">Of that.</param>
/// <param name="Role">In an owner, "read" is for a plain member, who has no role in its repositories by that.</param>
internal sealed record Grant(string Kind, string RemoteId, Role Role)
{
    public const string InRepository = "repository";
    public const string InOwner = "owner";
}

/// <summary>
/// Keeps the members of a forge's repositories and groups as the forge has them. For a user with an account there,
/// the forge has the only say.
/// </summary>
internal static class Grants
{
    public static async Task ReplaceGrantsAsync(this Transaction transaction, ForgeAccount account, List<Grant> grants)
    {
        var before = (await transaction.Db.QueryAsync<Grant>(
            "SELECT kind, remote_id, role FROM forge_grants WHERE account_id = @Id",
            new { account.Id })).ToList();
        foreach (var lost in before.Except(grants))
        {
            await transaction.Db.ExecuteAsync(
                "DELETE FROM forge_grants WHERE account_id = @Id AND kind = @Kind AND remote_id = @RemoteId",
                new { account.Id, lost.Kind, lost.RemoteId });
            if (lost is { Kind: Grant.InOwner, Role: Role.Admin })
            {
                await LeaveAsync(transaction, account, lost.RemoteId);
            }
        }

        foreach (var grant in grants.Except(before))
        {
            await transaction.GrantAsync(account, grant);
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

    public static Task GrantAsync(this Transaction transaction, ForgeAccount account, Grant grant) =>
        transaction.Db.ExecuteAsync(
            """
            INSERT INTO forge_grants (account_id, kind, remote_id, role) VALUES (@Id, @Kind, @RemoteId, @name)
            ON CONFLICT (account_id, kind, remote_id) DO UPDATE SET role = excluded.role
            """,
            new { account.Id, grant.Kind, grant.RemoteId, name = grant.Role.Name() });

    /// <summary>Gives a repository the members that the forge is known to give it.</summary>
    public static Task AddMembersAsync(this Transaction transaction, Repository repository) =>
        transaction.Db.ExecuteAsync(
            """
            INSERT INTO repository_members (repository_id, user_id, role)
            SELECT @Id, a.user_id, g.role FROM forge_grants g JOIN forge_accounts a ON a.id = g.account_id
            WHERE g.kind = 'repository' AND g.remote_id = @ForgeRemoteId AND a.forge_id = @forge
            ON CONFLICT (repository_id, user_id) DO UPDATE SET role = excluded.role
            """,
            new { repository.Id, repository.ForgeRemoteId, forge = repository.ForgeId ?? 0 });

    /// <summary>The same for a new group.</summary>
    public static Task AddOwnersAsync(this Transaction transaction, Forge forge, Group group, string remoteId) =>
        transaction.Db.ExecuteAsync(
            """
            INSERT INTO group_members (group_id, user_id, role)
            SELECT @Id, a.user_id, g.role FROM forge_grants g JOIN forge_accounts a ON a.id = g.account_id
            WHERE g.kind = 'owner' AND g.remote_id = @remoteId AND g.role = 'admin' AND a.forge_id = @forge
            ON CONFLICT (group_id, user_id) DO UPDATE SET role = excluded.role
            """,
            new { group.Id, remoteId, forge = forge.Id });

    /// <summary>After a transfer nobody keeps a role until the forge has been asked again, which is at once.</summary>
    public static Task RemoveMembersAsync(this Transaction transaction, Repository repository)
    {
        transaction.Notify(Topic.ForgeAccounts);
        return transaction.Db.ExecuteAsync(
            """
            UPDATE forge_accounts SET sync_due = @Now, synced = @Now
            WHERE forge_id = @forge AND sealed_tokens IS NOT NULL
              AND id IN (SELECT account_id FROM forge_grants WHERE kind = 'repository' AND remote_id = @ForgeRemoteId);
            DELETE FROM forge_grants WHERE kind = 'repository' AND remote_id = @ForgeRemoteId
              AND account_id IN (SELECT id FROM forge_accounts WHERE forge_id = @forge);
            DELETE FROM repository_members WHERE repository_id = @Id
            """,
            new { repository.Id, repository.ForgeRemoteId, forge = repository.ForgeId ?? 0, transaction.Now });
    }

    /// <summary>Whether the forge has the user in the organisation that a group stands for.</summary>
    public static async Task<bool> IsForgeMemberAsync(this DbConnection db, long user, Group group) =>
        await db.ExecuteScalarAsync<long>(
            """
            SELECT COUNT(*) FROM forge_groups o
              JOIN forge_accounts a ON a.forge_id = o.forge_id
              JOIN forge_grants g ON g.account_id = a.id AND g.kind = 'owner' AND g.remote_id = o.remote_id
            WHERE o.group_id = @Id AND a.user_id = @user
            """,
            new { group.Id, user }) > 0;

    /// <summary>A role given by hand would be gone again with the next reading of the forge's.</summary>
    public static async Task RefuseIfForgeDecidesAsync(this DbConnection db, User user, long? forge)
    {
        if (await db.ForgeDecidesAsync(user, forge))
        {
            throw ApiException.Conflict($"{user.Login}'s role here follows the forge; change it there");
        }
    }

    public static async Task<bool> ForgeDecidesAsync(this DbConnection db, User user, long? forge) =>
        forge is not null && (await db.AccountsOfAsync(user.Id)).Exists(account => account.ForgeId == forge);

    /// <summary>Null for a group that is no forge's.</summary>
    public static Task<long?> ForgeOfAsync(this DbConnection db, Group group) =>
        db.ExecuteScalarAsync<long?>("SELECT forge_id FROM forge_groups WHERE group_id = @Id", new { group.Id });

    /// <summary>An owner may have made hosted repositories in the group, and would keep its secrets by them.</summary>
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
