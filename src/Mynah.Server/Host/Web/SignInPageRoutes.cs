using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.Users;
using Mynah.Server.Forges.Users;

namespace Mynah.Server.Host.Web;

/// <summary>The pages by which a browser signs in and out.</summary>
internal static class SignInPageRoutes
{
    public static void Map(IEndpointRouteBuilder routes)
    {
        var pages = routes.MapGroup("").ExcludeFromDescription();
        pages.MapGet("/authorize", ShowLinkAsync).Allow(Audience.CheckedByHandler);
        pages.MapPost("/authorize", AuthorizeAsync).Allow(Audience.CheckedByHandler);
        pages.MapGet("/logout", LogOutAsync).Allow(Audience.Anyone);
    }

    /// <summary>
    /// Opening a sign-in link changes nothing yet, since chat programs and mail scanners fetch links.
    /// </summary>
    private static async Task<IResult> ShowLinkAsync(
        HttpResponse response,
        Caller caller,
        SignIns signIns,
        ForgeSignInRoutes forges,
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

    private static async Task<IResult> AuthorizeAsync(
        HttpContext context,
        SignIns signIns,
        SessionCookie cookie,
        Site site)
    {
        var form = await Bodies.ReadFormAsync(context.Request);
        await SessionRoutes.StartAsync(context, new SessionRequest(form["token"], form["code"]), signIns, cookie, site);
        context.Response.Headers.Location = site.BasePath + "/";
        return TypedResults.StatusCode(StatusCodes.Status303SeeOther);
    }

    /// <summary>Signs out on a GET, as Woodpecker does, so cross-site requests are ignored.</summary>
    private static async Task<IResult> LogOutAsync(
        HttpContext context,
        SignIns signIns,
        SessionCookie cookie,
        Site site)
    {
        if (!cookie.IsCrossSite(context.Request))
        {
            await SessionRoutes.EndAsync(context, signIns, cookie);
        }

        return TypedResults.Redirect(site.BasePath + "/");
    }
}
