using Mynah.Server.Directory.Access;

namespace Mynah.Server.Directory.Users;

/// <summary>Sign-in links, and the sessions and tokens that they are exchanged for.</summary>
internal sealed class SignIns(Database database, Site site)
{
    public const string BadLink = "this sign-in link was used already, has expired, or is not whole";

    public static readonly TimeSpan LinkLife = TimeSpan.FromHours(24);
    public static readonly TimeSpan SessionLife = TimeSpan.FromDays(14);

    /// <summary>The new link replaces the user's earlier link.</summary>
    public Task<SignInLink> MakeLinkAsync(Caller caller, User user) => database.WriteAsync(async transaction =>
    {
        await transaction.Db.ExecuteAsync(
            $"DELETE FROM tokens WHERE user_id = @Id AND kind = '{TokenRow.Link}'",
            new { user.Id });
        await transaction.AuditAsync(caller.Name, "link.create", user.Login);
        return await AddLinkAsync(transaction, user, parent: null);
    });

    public async Task<SignInLink> AddLinkAsync(Transaction transaction, User user, long? parent)
    {
        var code = Tokens.New("link");
        var row = await transaction.AddTokenAsync(user, TokenRow.Link, "", code, LinkLife, parent);
        return new SignInLink($"{site.Url}/authorize?code={code}", row.Expires!.Value / 1000);
    }

    /// <summary>Returns the user whom a link would sign in, without consuming the link.</summary>
    public Task<User?> PeekAsync(string? code) =>
        database.ReadAsync(db => TokenQueries.FindUserByLinkAsync(db, code ?? "", database.Now));

    public Task<SignInReply> ExchangeAsync(string? code) => RedeemAsync(code, async (transaction, user) =>
    {
        var token = await ApiTokens.IssueTokenAsync(transaction, user.Login, user, new NewToken("mynah login"));
        return new SignInReply(token.Token!, user.Login);
    });

    /// <summary>Opens a session in exchange for an API token or a sign-in link.</summary>
    public async Task<NewSession> OpenSessionAsync(SessionRequest request)
    {
        if (request.Token is null)
        {
            return await RedeemAsync(request.Code, (transaction, user) => OpenAsync(transaction, user, null));
        }

        var token = await database.ReadAsync(db => db.FindApiTokenAsync(request.Token.Trim(), database.Now))
            ?? throw Errors.Unauthenticated("this token is not known, or has expired");
        return await database.WriteAsync(async transaction =>
            await OpenAsync(transaction, await transaction.Db.UserAsync(token.UserId), token));
    }

    /// <summary>Opens a session for a user whom a forge has just authenticated.</summary>
    public Task<NewSession> OpenSessionAsync(User user, string forge) =>
        database.WriteAsync(transaction => OpenAsync(transaction, user, null, forge));

    public async Task CloseSessionAsync(string? session, bool isSignOut)
    {
        if (session is not null
            && await database.ReadAsync(db => db.FindUserBySessionAsync(session, database.Now)) is { } user)
        {
            await database.WriteAsync(async transaction =>
            {
                if (await TokenQueries.DeleteTokenAsync(transaction, TokenRow.Session, session) && isSignOut)
                {
                    await transaction.AuditAsync(user.Login, "session.end", user.Login, "signed out");
                }
            });
        }
    }

    private async Task<T> RedeemAsync<T>(string? code, Func<Transaction, User, Task<T>> grant)
    {
        // Read first, so that invalid codes never take the database's write lock.
        var user = await PeekAsync(code) ?? throw Errors.Unauthenticated(BadLink);
        return await database.WriteAsync(async transaction =>
            await TokenQueries.DeleteTokenAsync(transaction, TokenRow.Link, code!)
            ? await grant(transaction, user)
            : throw Errors.Unauthenticated(BadLink));
    }

    /// <summary>A session that is started with a token ends no later than that token.</summary>
    private static async Task<NewSession> OpenAsync(
        Transaction transaction,
        User user,
        TokenRow? token,
        string way = "sign-in link")
    {
        var left = token?.Expires is { } end ? TimeSpan.FromMilliseconds(end - transaction.Now) : SessionLife;
        var life = left < SessionLife ? left : SessionLife;
        var secret = Tokens.New("session");
        await transaction.AddTokenAsync(user, TokenRow.Session, "", secret, life, token?.Id);
        await transaction.AuditAsync(user.Login, "session.start", user.Login, token?.Name ?? way);
        return new NewSession(await transaction.Db.InfoAsync(user), secret, life);
    }
}

internal sealed record NewSession(UserInfo User, string Secret, TimeSpan Life);
