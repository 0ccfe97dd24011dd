using Mynah.Protocol.Api;
using Mynah.Server.Access;
using Mynah.Server.Data;
using Mynah.Server.Hosting;

namespace Mynah.Server.Accounts;

/// <summary>Sign-in links, and the sessions and tokens that they are exchanged for.</summary>
internal sealed class SignIns(Database database, SessionCookie cookie, Site site)
{
    public const string BadLink = "this sign-in link was used already, has expired, or is not whole";

    public static readonly TimeSpan LinkLife = TimeSpan.FromHours(24);
    public static readonly TimeSpan SessionLife = TimeSpan.FromDays(14);

    /// <summary>It takes the place of the user's earlier link.</summary>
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

    /// <summary>Whom a link would sign in. It is not used up.</summary>
    public Task<User?> PeekAsync(string? code) =>
        database.ReadAsync(db => db.FindUserByLinkAsync(code ?? "", database.Now));

    public Task<SignInReply> ExchangeAsync(string? code) => RedeemAsync(code, async (transaction, user) =>
    {
        var token = await transaction.IssueTokenAsync(user.Login, user, new NewToken("mynah login"));
        return new SignInReply(token.Token!, user.Login);
    });

    /// <summary>Sets the cookie, and ends the session that it held.</summary>
    public async Task<SessionInfo> StartSessionAsync(HttpContext context, SessionRequest request)
    {
        // Else another site could sign a visitor in to an account of its own, and collect the secrets typed there.
        if (cookie.IsFromElsewhere(context.Request))
        {
            throw ApiException.Forbidden("another site may not sign a browser in");
        }

        if (request.Token is null)
        {
            var linked = await RedeemAsync(request.Code, (transaction, user) => OpenAsync(transaction, user, null));
            return await HandOverAsync(context, linked);
        }

        var token = await database.ReadAsync(db => db.FindApiTokenAsync(request.Token.Trim(), database.Now))
            ?? throw ApiException.Unauthorized("this token is not known, or has expired");
        var session = await database.WriteAsync(async transaction =>
            await OpenAsync(transaction, await transaction.Db.UserAsync(token.UserId), token));
        return await HandOverAsync(context, session);
    }

    /// <summary>For a user whom a forge has just vouched for.</summary>
    public async Task StartSessionAsync(HttpContext context, User user, string forge) =>
        await HandOverAsync(context, await database.WriteAsync(write => OpenAsync(write, user, null, forge)));

    public async Task EndSessionAsync(HttpContext context)
    {
        await ForgetSessionAsync(context.Request, isSignOut: true);
        cookie.Clear(context);
    }

    private async Task<T> RedeemAsync<T>(string? code, Func<Transaction, User, Task<T>> grant)
    {
        // Reading first keeps strangers' guesses from taking the one writer's time.
        var user = await PeekAsync(code) ?? throw ApiException.Unauthorized(BadLink);
        return await database.WriteAsync(async transaction => await transaction.DeleteTokenAsync(TokenRow.Link, code!)
            ? await grant(transaction, user)
            : throw ApiException.Unauthorized(BadLink));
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

    private async Task<SessionInfo> HandOverAsync(HttpContext context, NewSession session)
    {
        await ForgetSessionAsync(context.Request, isSignOut: false);
        cookie.Set(context, session.Secret, session.Life);
        return new SessionInfo(session.User, SessionCookie.CsrfTokenOf(session.Secret), site.Url);
    }

    private async Task ForgetSessionAsync(HttpRequest request, bool isSignOut)
    {
        if (cookie.Read(request) is { } session
            && await database.ReadAsync(db => db.FindUserBySessionAsync(session, database.Now)) is { } user)
        {
            await database.WriteAsync(async transaction =>
            {
                if (await transaction.DeleteTokenAsync(TokenRow.Session, session) && isSignOut)
                {
                    await transaction.AuditAsync(user.Login, "session.end", user.Login, "signed out");
                }
            });
        }
    }

    private sealed record NewSession(UserInfo User, string Secret, TimeSpan Life);
}
