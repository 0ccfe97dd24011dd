using Mynah.Server.Directory.ForgeAccounts;

namespace Mynah.Server.Directory.Users;

internal static class TokenQueries
{
    private const string IsLive = "(expires IS NULL OR expires > @now)";
    private const string IsApiToken = $"kind IN ('{TokenRow.Api}', '{TokenRow.Configured}', '{TokenRow.Printed}')";
    private const string Holder = "SELECT users.* FROM tokens JOIN users ON users.id = user_id WHERE hash = @hash";

    public static Task<User?> FindUserByTokenAsync(this DbConnection db, string token, long now) =>
        db.QuerySingleOrDefaultAsync<User>(
            $"{Holder} AND {IsApiToken} AND {IsLive}",
            new { hash = Tokens.Hash(token), now });

    public static Task<User?> FindUserBySessionAsync(this DbConnection db, string session, long now) =>
        db.QuerySingleOrDefaultAsync<User>(
            $"{Holder} AND kind = '{TokenRow.Session}' AND {IsLive}",
            new { hash = Tokens.Hash(session), now });

    public static Task<User?> FindUserByLinkAsync(DbConnection db, string code, long now) =>
        db.QuerySingleOrDefaultAsync<User>(
            $"{Holder} AND kind = '{TokenRow.Link}' AND {IsLive}",
            new { hash = Tokens.Hash(code), now });

    public static Task<TokenRow?> FindApiTokenAsync(this DbConnection db, string token, long now) =>
        db.QuerySingleOrDefaultAsync<TokenRow>(
            $"SELECT * FROM tokens WHERE hash = @hash AND {IsApiToken} AND {IsLive}",
            new { hash = Tokens.Hash(token), now });

    /// <summary>Returns a user's valid API tokens, oldest first.</summary>
    public static async Task<List<TokenRow>> ApiTokensAsync(this DbConnection db, User user, long now) =>
    [
        .. await db.QueryAsync<TokenRow>(
            $"SELECT * FROM tokens WHERE user_id = @Id AND {IsApiToken} AND {IsLive} ORDER BY id",
            new { user.Id, now }),
    ];

    /// <param name="transaction">The current transaction.</param>
    /// <param name="user">The token's owner.</param>
    /// <param name="kind">One of the constants in <see cref="TokenRow"/>.</param>
    /// <param name="name">What the token is for.</param>
    /// <param name="token">The token, of which only the hash is stored.</param>
    /// <param name="life">The token's lifetime; null if it never expires.</param>
    /// <param name="parent">The id of a token whose revocation also revokes this token.</param>
    public static async Task<TokenRow> AddTokenAsync(
        this Transaction transaction,
        User user,
        string kind,
        string name,
        string token,
        TimeSpan? life = null,
        long? parent = null)
    {
        // Every token is added here, so expired tokens cannot pile up.
        await transaction.Db.ExecuteAsync(
            "DELETE FROM tokens WHERE user_id = @Id AND expires <= @Now",
            new { user.Id, transaction.Now });

        if (kind != TokenRow.Link)
        {
            await Invitations.EndImplicitInvitationAsync(transaction, user.Id);
        }

        return await transaction.Db.QuerySingleAsync<TokenRow>(
            """
            INSERT INTO tokens (user_id, kind, name, hash, created, expires, parent_id)
            VALUES (@Id, @kind, @name, @hash, @Now, @expires, @parent) RETURNING *
            """,
            new
            {
                user.Id,
                kind,
                name,
                hash = Tokens.Hash(token),
                transaction.Now,
                expires = transaction.Now + life?.Ticks / TimeSpan.TicksPerMillisecond,
                parent,
            });
    }

    /// <summary>Returns whether the token existed.</summary>
    public static async Task<bool> DeleteTokenAsync(Transaction transaction, string kind, string token) =>
        await transaction.Db.ExecuteAsync(
            "DELETE FROM tokens WHERE kind = @kind AND hash = @hash",
            new { kind, hash = Tokens.Hash(token) }) > 0;

    /// <summary>Ends a user's sessions and sign-in links, and suspends their API tokens.</summary>
    public static Task SuspendAsync(Transaction transaction, long user) => transaction.Db.ExecuteAsync(
        $"""
        DELETE FROM tokens WHERE user_id = @user AND kind IN ('{TokenRow.Session}', '{TokenRow.Link}');
        UPDATE tokens SET kind = '{TokenRow.Suspended}' WHERE user_id = @user AND kind = '{TokenRow.Api}'
        """,
        new { user });

    public static Task ResumeAsync(Transaction transaction, long user) => transaction.Db.ExecuteAsync(
        $"UPDATE tokens SET kind = '{TokenRow.Api}' WHERE user_id = @user AND kind = '{TokenRow.Suspended}'",
        new { user });
}
