using Microsoft.AspNetCore.Http.HttpResults;
using Mynah.Protocol.Api;
using Mynah.Server.Access;
using Mynah.Server.Data;
using Mynah.Server.Forges.Users;
using Mynah.Server.Hosting;

namespace Mynah.Server.Accounts;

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

        var pages = routes.MapGroup("").ExcludeFromDescription();
        pages.MapGet("/authorize", ShowLinkAsync).Allow(Audience.CheckedByHandler);
        pages.MapPost("/authorize", AuthorizeAsync).Allow(Audience.CheckedByHandler);
        pages.MapGet("/logout", LogOutAsync).Allow(Audience.Anyone);
    }

    private static Task<SessionInfo> StartAsync(HttpContext context, SessionRequest request, SignIns signIns) =>
        signIns.StartSessionAsync(context, request);

    private static async Task<SessionInfo> GetAsync(
        HttpRequest request,
        Caller caller,
        SessionCookie cookie,
        Database database,
        Site site)
    {
        if (caller is not { IsInSession: true, User: { } user })
        {
            throw ApiException.NotFound("session; this request came with a token");
        }

        var info = await database.ReadAsync(db => db.InfoAsync(user));
        return new SessionInfo(info, SessionCookie.CsrfTokenOf(cookie.Read(request)!), site.Url);
    }

    private static async Task<NoContent> EndAsync(HttpContext context, SignIns signIns)
    {
        await signIns.EndSessionAsync(context);
        return TypedResults.NoContent();
    }

    /// <summary>A sign-in link changes nothing yet, since chat programs and mail scanners fetch those.</summary>
    private static async Task<IResult> ShowLinkAsync(
        HttpResponse response,
        Caller caller,
        SignIns signIns,
        ForgeSignIn forges,
        string? code)
    {
        if (await forges.HandleAsync(response.HttpContext, caller) is { } redirect)
        {
            return redirect;
        }

        if (code is null)
        {
            return SignInPages.Home(response, caller.User);
        }

        return await signIns.PeekAsync(code) is { } user
            ? SignInPages.Link(response, code, user, caller.User)
            : SignInPages.DeadLink(response);
    }

    private static async Task<IResult> AuthorizeAsync(HttpContext context, SignIns signIns, Site site)
    {
        var form = await Bodies.ReadFormAsync(context.Request);
        await signIns.StartSessionAsync(context, new SessionRequest(form["token"], form["code"]));
        context.Response.Headers.Location = site.BasePath + "/";
        return TypedResults.StatusCode(StatusCodes.Status303SeeOther);
    }

    /// <summary>A GET, as in Woodpecker, so it is heeded only if no other site caused it.</summary>
    private static async Task<IResult> LogOutAsync(
        HttpContext context,
        SignIns signIns,
        SessionCookie cookie,
        Site site)
    {
        if (!cookie.IsFromElsewhere(context.Request))
        {
            await signIns.EndSessionAsync(context);
        }

        return TypedResults.Redirect(site.BasePath + "/");
    }
}
