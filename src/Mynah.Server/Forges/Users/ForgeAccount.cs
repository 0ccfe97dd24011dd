using System.Data.Common;
using Mynah.Protocol.Api;
using Mynah.Server.Access;
using Mynah.Server.Accounts;
using Mynah.Server.Data;
using Mynah.Server.Repositories;

namespace Mynah.Server.Forges.Users;

/// <summary>A row of <c>forge_accounts</c>: who a user is on one forge.</summary>
internal sealed record ForgeAccount
{
    public long Id { get; init; }

    public long ForgeId { get; init; }

    public long UserId { get; init; }

    public string RemoteId { get; init; } = "";

    public string Login { get; init; } = "";

    /// <summary>The user was made from it, and is let in only as long as the forge lets this account in.</summary>
    public bool IsPrimary { get; init; }

    /// <summary>Null once they are revoked.</summary>
    public byte[]? SealedTokens { get; init; }

    public long TokenVersion { get; init; }

    /// <summary>When the forge's rate limit lets it call again.</summary>
    public long PauseEnd { get; init; }

    /// <summary>As of when its permissions are known.</summary>
    public long Synced { get; init; }

    public ForgeAccountInfo ToInfo() => new(ForgeId, Login, IsPrimary, SealedTokens is not null, Synced / 1000);
}

internal static class AccountQueries
{
    public static Task<ForgeAccount?> FindAccountAsync(this DbConnection db, long id) =>
        db.QuerySingleOrDefaultAsync<ForgeAccount>("SELECT * FROM forge_accounts WHERE id = @id", new { id });

    /// <summary>The primary one first.</summary>
    public static async Task<List<ForgeAccount>> AccountsOfAsync(this DbConnection db, long user) =>
    [
        .. await db.QueryAsync<ForgeAccount>(
            "SELECT * FROM forge_accounts WHERE user_id = @user ORDER BY is_primary DESC, id",
            new { user }),
    ];

    /// <summary>
    /// The account in whose name the server calls about a repository: its keeper's or, when that one has left,
    /// another administrator's. Null if there is none.
    /// </summary>
    public static Task<ForgeAccount?> FindKeeperAsync(this DbConnection db, Repository repository) =>
        db.QueryFirstOrDefaultAsync<ForgeAccount>(
            """
            SELECT a.* FROM forge_accounts a
              JOIN forge_links l ON l.repository_id = @Id
              LEFT JOIN forge_grants g
                ON g.account_id = a.id AND g.kind = 'repository' AND g.remote_id = @ForgeRemoteId AND g.role = 'admin'
            WHERE a.forge_id = @forge AND a.sealed_tokens IS NOT NULL
              AND (g.role IS NOT NULL OR a.user_id = l.keeper_id)
            ORDER BY g.role IS NULL, a.user_id <> COALESCE(l.keeper_id, 0), a.id LIMIT 1
            """,
            new { repository.Id, repository.ForgeRemoteId, forge = repository.ForgeId ?? 0 });

    /// <summary>
    /// Forgets its tokens and takes away the roles that the forge gave. A user who was made from it is signed out, and
    /// that user's API tokens rest until the next sign-in.
    /// </summary>
    public static async Task RevokeAsync(this Transaction transaction, Forge forge, ForgeAccount account, string why)
    {
        var changed = await transaction.Db.ExecuteAsync(
            """
            UPDATE forge_accounts SET sealed_tokens = NULL, token_version = token_version + 1, sync_due = NULL
            WHERE id = @Id AND token_version = @TokenVersion AND sealed_tokens IS NOT NULL
            """,
            new { account.Id, account.TokenVersion });
        if (changed == 0)
        {
            // The user has signed in again meanwhile, or somebody else was quicker.
            return;
        }

        await transaction.ReplaceGrantsAsync(account, []);
        if (account.IsPrimary)
        {
            await transaction.Db.ExecuteAsync(
                $"""
                DELETE FROM tokens WHERE user_id = @UserId AND kind IN ('{TokenRow.Session}', '{TokenRow.Link}');
                UPDATE tokens SET kind = '{TokenRow.Resting}' WHERE user_id = @UserId AND kind = '{TokenRow.Api}'
                """,
                new { account.UserId });
        }

        var user = await transaction.Db.UserAsync(account.UserId);
        await transaction.AuditAsync(forge.AsCaller().Name, "account.revoke", user.Login, why);
    }
}
