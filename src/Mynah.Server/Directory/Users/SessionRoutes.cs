using Mynah.Server.Directory.Access;

namespace Mynah.Server.Directory.Users;

/// <summary>Signing in and out, for programs and for browsers.</summary>
internal static class SessionRoutes
{
    public static void Map(IEndpointRouteBuilder routes)
    {
        routes.MapPost("/api/sign-in", (SignInRequest request, SignIns signIns) => signIns.ExchangeAsync(request.Code))
            .Allow(Audience.CheckedByHandler);
        routes.MapPost("/api/session", StartAsync).Allow(Audience.CheckedByHandler);
        routes.MapGet("/api/session", GetAsync).Allow(Audience.Users);
        routes.MapDelete("/api/session", EndAsync).Allow(Audience.Users);
    }

    public static async Task<SessionInfo> StartAsync(
        HttpContext context,
        SessionRequest request,
        SignIns signIns,
        SessionCookie cookie,
        Site site)
    {
        // Otherwise another site could sign a visitor in to its own account, and collect the secrets entered there.
        if (cookie.IsCrossSite(context.Request))
        {
            throw Errors.Forbidden("another site may not sign a browser in");
        }

        var session = await signIns.OpenSessionAsync(request);
        await SetCookieAsync(context, session, signIns, cookie);
        return new SessionInfo(session.User, SessionCookie.CsrfTokenOf(session.Secret), site.Url);
    }

    /// <summary>Puts a new session into the cookie, and ends the session that the cookie held.</summary>
    public static async Task SetCookieAsync(
        HttpContext context,
        NewSession session,
        SignIns signIns,
        SessionCookie cookie)
    {
        await signIns.CloseSessionAsync(cookie.Read(context.Request), isSignOut: false);
        cookie.Set(context, session.Secret, session.Life);
    }

    public static async Task<NoContent> EndAsync(HttpContext context, SignIns signIns, SessionCookie cookie)
    {
        await signIns.CloseSessionAsync(cookie.Read(context.Request), isSignOut: true);
        cookie.Clear(context);
        return TypedResults.NoContent();
    }

    private static async Task<SessionInfo> GetAsync(
        HttpRequest request,
        Caller caller,
        SessionCookie cookie,
        Database database,
        Site site)
    {
        if (caller is not { IsInSession: true, User: { } user })
        {
            throw Errors.NotFound("session; this request came with a token");
        }

        var info = await database.ReadAsync(db => db.InfoAsync(user));
        return new SessionInfo(info, SessionCookie.CsrfTokenOf(cookie.Read(request)!), site.Url);
    }
}
