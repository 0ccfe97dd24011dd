using Mynah.Server.Directory.Access;

namespace Mynah.Server.Directory.Users;

/// <summary>Creates and revokes a user's API tokens.</summary>
internal static class ApiTokens
{
    public const string Prefix = "mynah";
    public const int MaxPerUser = 100;

    private const int MaxNameLength = 100;

    private static readonly long LatestExpiry = DateTimeOffset.MaxValue.ToUnixTimeSeconds();

    /// <summary>Only the result holds the token itself; the database holds its hash.</summary>
    public static async Task<TokenInfo> IssueTokenAsync(
        Transaction transaction,
        string actor,
        User user,
        NewToken wanted)
    {
        var name = Texts.Line("name", Texts.Required("name", wanted.Name), MaxNameLength);
        if (wanted.Expires <= transaction.Now / 1000 || wanted.Expires > LatestExpiry)
        {
            throw Errors.Invalid("\"expires\" must be a time in the future, in seconds since 1970");
        }

        if ((await transaction.Db.ApiTokensAsync(user, transaction.Now)).Count >= MaxPerUser)
        {
            throw Errors.Conflict($"{user.Login} has the limit of {MaxPerUser} tokens; revoke one first");
        }

        var token = Tokens.New(Prefix);
        TimeSpan? life = wanted.Expires is { } end ? TimeSpan.FromMilliseconds((end * 1000) - transaction.Now) : null;
        var row = await transaction.AddTokenAsync(user, TokenRow.Api, name, token, life);
        await transaction.AuditAsync(actor, "token.create", user.Login, name);
        return row.ToInfo() with { Token = token };
    }

    public static async Task RevokeTokenAsync(Transaction transaction, string actor, User user, long id)
    {
        var token = (await transaction.Db.ApiTokensAsync(user, transaction.Now)).Find(token => token.Id == id)
            ?? throw Errors.NotFound("such token");
        if (token.Kind == TokenRow.Configured)
        {
            throw Errors.Conflict("this token is revoked by starting the server without it in MYNAH_ADMIN_TOKEN");
        }

        await transaction.Db.ExecuteAsync("DELETE FROM tokens WHERE id = @id", new { id });
        await transaction.AuditAsync(actor, "token.revoke", user.Login, token.Name);
    }

    /// <summary>Also ends the user's sessions and sign-in links.</summary>
    public static async Task RevokeAllTokensAsync(Transaction transaction, string actor, User user)
    {
        await transaction.Db.ExecuteAsync(
            $"DELETE FROM tokens WHERE user_id = @Id AND kind <> '{TokenRow.Configured}'",
            new { user.Id });
        await transaction.AuditAsync(actor, "token.revoke", user.Login, "all tokens and sessions");
    }
}
