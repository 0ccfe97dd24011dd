using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text.RegularExpressions;
using Mynah.Pipelines.Diagnostics;
using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.ForgeAccounts;
using Mynah.Server.Directory.Users;
using Mynah.Server.Forges.Calls;

namespace Mynah.Server.Forges.Users;

/// <summary>A sign-in in progress. It is kept in an encrypted cookie, so any server can complete it.</summary>
/// <param name="ForgeId">The forge that the browser was sent to.</param>
/// <param name="State">The OAuth state that the browser must return.</param>
/// <param name="Verifier">The PKCE code verifier.</param>
/// <param name="Expires">In milliseconds since 1970.</param>
/// <param name="Next">The page to open after the sign-in.</param>
/// <param name="UserId">The user to link the account to; null to sign in as the account's own user.</param>
internal sealed record SignInAttempt(
    long ForgeId,
    string State,
    string Verifier,
    long Expires,
    string Next,
    long? UserId);

/// <summary>A refused sign-in. The reason is a code that the sign-in page turns into a message.</summary>
internal sealed class SignInRefusal(string reason) : Exception(reason);

/// <summary>Redirects a browser to a forge, and signs the user in when the browser returns.</summary>
internal sealed partial class ForgeSignInRoutes(
    Database database,
    OAuth oauth,
    AccountLinker linker,
    SignIns signIns,
    SessionCookie cookie,
    Sealer sealer,
    Site site,
    ServerOptions options,
    ILogger<ForgeSignInRoutes> log)
{
    private const string Purpose = "sign-in attempt";

    private static readonly TimeSpan TimeLimit = TimeSpan.FromMinutes(15);

    private string CookieName => cookie.Name + "_attempt";

    /// <summary>Returns null if the request is not about a forge.</summary>
    public async Task<IResult?> HandleAsync(HttpContext context, Caller caller)
    {
        var query = context.Request.Query;
        var isReturn = query.ContainsKey("state") || query.ContainsKey("error");
        try
        {
            var next = isReturn ? await FinishAsync(context, caller)
                : query.ContainsKey("code") ? null
                : await BeginAsync(context, caller);
            return next is null ? null : SeeOther(context, next);
        }
        catch (SignInRefusal refusal)
        {
            return SeeOther(context, $"{site.BasePath}/login?error={refusal.Message}");
        }
        catch (ForgeException error)
        {
            log.Warn($"a sign-in failed: {error.Message}");
            return SeeOther(context, $"{site.BasePath}/login?error=oauth_error");
        }
    }

    private async Task<string?> BeginAsync(HttpContext context, Caller caller)
    {
        var query = context.Request.Query;
        var wanted = (string?)query["forge_id"];
        if (await FindAsync(forge => wanted is null || wanted == $"{forge.Id}") is not { } forge)
        {
            return wanted is null ? null : throw new SignInRefusal("unknown_forge");
        }

        var isLinking = query["link"] == "true";
        if (isLinking && (!caller.IsInSession || cookie.IsCrossSite(context.Request)))
        {
            throw new SignInRefusal("invalid_state");
        }

        var attempt = new SignInAttempt(
            forge.Id,
            Tokens.New("state"),
            Tokens.New("pkce"),
            database.Now + (long)TimeLimit.TotalMilliseconds,
            AppPath().IsMatch(query["next"].ToString()) ? query["next"].ToString() : "/",
            isLinking ? caller.UserId : null);
        var box = Base64Url.EncodeToString(sealer.Seal(StoredJson.Write(attempt, ForgesJson.Types), Purpose));
        context.Response.Cookies.Append(CookieName, box, cookie.Options(context, TimeLimit));
        return oauth.AuthorizeUrl(forge, attempt.State, attempt.Verifier);
    }

    private async Task<string> FinishAsync(HttpContext context, Caller caller)
    {
        var query = context.Request.Query;
        if (ReadAttempt(context.Request) is not { } attempt
            || attempt.Expires < database.Now
            || !Tokens.AreEqual(query["state"], attempt.State)
            || (attempt.UserId ?? caller.UserId) != caller.UserId)
        {
            throw new SignInRefusal("invalid_state");
        }

        context.Response.Cookies.Delete(CookieName, cookie.Options(context, life: null));
        var forge = await FindAsync(forge => forge.Id == attempt.ForgeId) ?? throw new SignInRefusal("unknown_forge");
        if ((string?)query["code"] is not [_, ..] code)
        {
            log.Warn($"a sign-in failed: {forge.Driver.Name} answered {DiagnosticText.Quote($"{query["error"]}")}");
            throw new SignInRefusal(query["error"] == "access_denied" ? "access_denied" : "oauth_error");
        }

        var tokens = await oauth.ExchangeAsync(forge, code, attempt.Verifier);
        var user = await linker.AdmitAsync(forge, tokens, attempt.UserId, context.RequestAborted);
        if (attempt.UserId is null)
        {
            var session = await signIns.OpenSessionAsync(user, forge.Driver.Name);
            await SessionRoutes.SetCookieAsync(context, session, signIns, cookie);
        }

        return site.BasePath + attempt.Next;
    }

    private SignInAttempt? ReadAttempt(HttpRequest request)
    {
        try
        {
            var box = Base64Url.DecodeFromChars(request.Cookies[CookieName]);
            return StoredJson.Read<SignInAttempt>(sealer.Open(box, Purpose), ForgesJson.Types);
        }
        catch (Exception error) when (error is FormatException or CryptographicException)
        {
            return null;
        }
    }

    private async Task<Forge?> FindAsync(Predicate<Forge> isWanted) =>
        (await database.ReadAsync(db => db.ForgesAsync()))
        .Find(forge => isWanted(forge) && !forge.IsRetired(options.Forges));

    private static StatusCodeHttpResult SeeOther(HttpContext context, string url)
    {
        context.Response.Headers.Location = url;
        return TypedResults.StatusCode(StatusCodes.Status303SeeOther);
    }

    /// <summary>Matches only this app's pages, so that a sign-in link cannot redirect to another site.</summary>
    [GeneratedRegex(@"\A/(repos|groups|user|admin)([/?][!-~]{0,1000})?\z")]
    private static partial Regex AppPath();
}
