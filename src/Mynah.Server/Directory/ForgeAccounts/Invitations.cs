using Mynah.Server.Directory.Groups;
using Mynah.Server.Directory.Users;

namespace Mynah.Server.Directory.ForgeAccounts;

/// <summary>The existing user that a forge account is linked to at its first sign-in.</summary>
internal sealed record ExpectedUser(long UserId, bool IsPrimary);

/// <summary>
/// Users who may sign in from a forge while registration is closed: users whom an administrator added, and users who
/// had an account on a forge that was deleted and added again.
/// </summary>
internal static class Invitations
{
    /// <summary>Lets the forge account with the same login sign in as this user.</summary>
    /// <param name="transaction">The current transaction.</param>
    /// <param name="user">A user with no invitation yet.</param>
    /// <param name="forgeId">0 for none; null for the first forge, if any, as Woodpecker's clients expect.</param>
    /// <param name="isExplicit">
    /// Whether an administrator named the forge. If so, other credentials do not end the invitation.
    /// </param>
    public static async Task InviteAsync(Transaction transaction, User user, long? forgeId, bool isExplicit)
    {
        var forge = forgeId switch
        {
            0 => null,
            null => (await transaction.Db.ForgesAsync()).FirstOrDefault(),
            _ => await transaction.Db.ForgeAsync(forgeId.Value),
        };
        if (forge is not null)
        {
            await transaction.Db.ExecuteAsync(
                "INSERT INTO forge_invitations (user_id, forge_id, is_explicit) VALUES (@Id, @forge, @isExplicit)",
                new { user.Id, forge = forge.Id, isExplicit });
        }
    }

    /// <summary>Changes the forge that a user is expected from; 0 for none.</summary>
    public static async Task ReinviteAsync(Transaction transaction, User user, long forgeId)
    {
        if ((await transaction.Db.AccountsOfAsync(user.Id)).Exists(one => one.IsPrimary || one.ForgeId == forgeId))
        {
            throw Errors.Conflict($"{user.Login} signs in with an account on a forge already");
        }

        await transaction.Db.ExecuteAsync(
            """
            DELETE FROM forge_invitations WHERE user_id = @Id;
            DELETE FROM former_forge_accounts WHERE user_id = @Id AND is_primary
            """,
            new { user.Id });
        await Invitations.InviteAsync(transaction, user, forgeId, isExplicit: true);
    }

    /// <summary>
    /// Call this when a user gets another credential. Nobody chose the forge of an implicit invitation, so a stranger
    /// with the same login there must not be able to take the user over.
    /// </summary>
    public static Task EndImplicitInvitationAsync(Transaction transaction, long userId) =>
        transaction.Db.ExecuteAsync(
            """
            DELETE FROM forge_invitations WHERE user_id = @userId AND NOT is_explicit;
            DELETE FROM former_forge_accounts WHERE user_id = @userId AND remote_id = ''
            """,
            new { userId });

    /// <summary>Call this when a user's account on the forge has been connected.</summary>
    public static async Task EndInvitationsAsync(Transaction transaction, long userId, Forge forge, bool isPrimary)
    {
        await Invitations.EndImplicitInvitationAsync(transaction, userId);
        await transaction.Db.ExecuteAsync(
            """
            DELETE FROM forge_invitations WHERE user_id = @userId AND (forge_id = @Id OR @isPrimary);
            DELETE FROM former_forge_accounts
            WHERE user_id = @userId AND (forge_url = @Url OR (is_primary AND @isPrimary))
            """,
            new { userId, forge.Id, forge.Url, isPrimary });
    }

    /// <summary>Saves the accounts and invitations of a forge that is about to be deleted.</summary>
    public static Task RememberUsersAsync(Transaction transaction, Forge forge) => transaction.Db.ExecuteAsync(
        """
        INSERT INTO former_forge_accounts (user_id, forge_url, remote_id, login, is_primary)
        SELECT user_id, @Url, remote_id, login, is_primary FROM forge_accounts WHERE forge_id = @Id
        ON CONFLICT (user_id, forge_url) DO NOTHING;
        INSERT INTO former_forge_accounts (user_id, forge_url, remote_id, login, is_primary)
        SELECT user_id, @Url, '', login, TRUE FROM forge_invitations JOIN users ON users.id = user_id
        WHERE forge_id = @Id
        ON CONFLICT (user_id, forge_url) DO NOTHING
        """,
        new { forge.Id, forge.Url });

    /// <summary>
    /// Finds the user that a forge account belongs to. A former account must match by both id and login, since the URL
    /// may now serve another forge installation, where the same id is another person.
    /// </summary>
    public static async Task<ExpectedUser?> FindExpectedUserAsync(DbConnection db, Forge forge, ForgeUser person)
    {
        var invited = await db.ExecuteScalarAsync<long?>(
            """
            SELECT user_id FROM forge_invitations JOIN users ON users.id = user_id
            WHERE forge_id = @Id AND login_key = @key
            """,
            new { forge.Id, key = Names.Key(person.Login) });
        return invited is { } id ? new ExpectedUser(id, IsPrimary: true) : await FindFormerUserAsync(db, forge, person);
    }

    /// <summary>Returns the id of the forge that the user is expected to sign in from, or 0.</summary>
    public static async Task<long> ExpectedForgeAsync(DbConnection db, User user) =>
        await db.QueryFirstOrDefaultAsync<long?>(
            """
            SELECT forge_id FROM forge_invitations WHERE user_id = @Id
            UNION ALL
            SELECT forges.id FROM former_forge_accounts JOIN forges ON url = forge_url
            WHERE user_id = @Id AND is_primary
            """,
            new { user.Id }) ?? 0;

    public static Task DeleteAsync(Transaction transaction, long userId) =>
        transaction.Db.ExecuteAsync(
            "DELETE FROM forge_invitations WHERE user_id = @userId",
            new { userId });

    private static Task<ExpectedUser?> FindFormerUserAsync(DbConnection db, Forge forge, ForgeUser person) =>
        db.QueryFirstOrDefaultAsync<ExpectedUser>(
            """
            SELECT user_id, is_primary FROM former_forge_accounts
            WHERE forge_url = @Url AND LOWER(login) = LOWER(@Login) AND remote_id IN ('', @Id)
            ORDER BY remote_id DESC
            """,
            new { forge.Url, person.Login, person.Id });
}
