using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.ForgeAccounts;
using Mynah.Server.Directory.Users;
using Mynah.Server.Secrets.Vaults;

namespace Mynah.Server.Forges.Users;

internal static class AccountWriter
{
    /// <summary>An account that has tokens is synchronised at once.</summary>
    public static Task<ForgeAccount> AddAsync(Transaction transaction, ForgeAccount account) =>
        transaction.Db.QuerySingleAsync<ForgeAccount>(
            """
            INSERT INTO forge_accounts (forge_id, user_id, remote_id, login, is_primary, sealed_tokens, sync_due)
            VALUES (@ForgeId, @UserId, @RemoteId, @Login, @IsPrimary, @box, @due) RETURNING *
            """,
            new
            {
                account.ForgeId,
                account.UserId,
                account.RemoteId,
                account.Login,
                account.IsPrimary,
                box = Blob.Of(account.SealedTokens),
                due = account.SealedTokens is null ? (long?)null : transaction.Now,
            });

    /// <summary>
    /// Deletes an account's tokens and the roles that the forge gave it. If the account is primary, its user is signed
    /// out and the user's API tokens are suspended until the next sign-in.
    /// </summary>
    public static async Task RevokeAsync(Transaction transaction, Forge forge, ForgeAccount account, string why)
    {
        var changed = await transaction.Db.ExecuteAsync(
            """
            UPDATE forge_accounts SET sealed_tokens = NULL, token_version = token_version + 1, sync_due = NULL
            WHERE id = @Id AND token_version = @TokenVersion AND sealed_tokens IS NOT NULL
            """,
            new { account.Id, account.TokenVersion });
        if (changed == 0)
        {
            // The user has signed in again meanwhile, or the account was already revoked.
            return;
        }

        await transaction.ReplaceGrantsAsync(account, []);
        if (account.IsPrimary)
        {
            await TokenQueries.SuspendAsync(transaction, account.UserId);
        }

        var user = await transaction.Db.UserAsync(account.UserId);
        await transaction.AuditAsync(forge.AsCaller().Name, "account.revoke", user.Login, why);
    }
}
