using System.Net;
using System.Security.Cryptography;
using Mynah.Server.Directory.Users;

namespace Mynah.Server.Host.Web;

/// <summary>The server-rendered pages. Their links are relative, so they work under a path prefix.</summary>
internal static class SignInPages
{
    private const string Style =
        ":root{color-scheme:light dark}body{font:1rem/1.5 system-ui;max-width:32rem;margin:15vh auto;padding:1rem}"
        + "input,button{font:inherit;padding:.25rem .75rem}";

    // A browser may prerender a page while its URL is being typed, so submit only when the page is shown.
    private const string Submit =
        "const go=()=>document.forms[0].submit();"
        + "document.prerendering?document.addEventListener('prerenderingchange',go):go()";

    private static readonly string Policy =
        $"default-src 'none'; style-src {Source(Style)}; script-src {Source(Submit)}; form-action 'self'; "
        + "base-uri 'none'; frame-ancestors 'none'";

    public static IResult Home(HttpResponse response, User? user)
    {
        const string Form = """
            <p>You are not signed in. Open a sign-in link, or enter an API token.</p>
            <form method="post" action="authorize">
              <label>API token <input name="token" type="password" autocomplete="off" required></label>
              <button>Sign in</button>
            </form>
            """;
        return user is null
            ? Page(response, Form)
            : Page(response, $"""<p>You are signed in as {Bold(user)}.</p><p><a href="logout">Sign out</a></p>""");
    }

    /// <summary>The page submits itself, unless that would switch the visitor to another account.</summary>
    public static IResult Link(HttpResponse response, string code, User user, User? visitor)
    {
        var ending = visitor is null || visitor.Id == user.Id
            ? $"<script>{Submit}</script>"
            : $"<p>That ends your session as {Bold(visitor)}.</p>";
        return Page(response, $"""
            <form method="post" action="authorize">
              <input type="hidden" name="code" value="{WebUtility.HtmlEncode(code)}">
              <button>Sign in as {Bold(user)}</button>
            </form>
            {ending}
            """);
    }

    public static IResult DeadLink(HttpResponse response) => Page(
        response,
        $"""<p>Sorry, {SignIns.BadLink}. Ask an administrator for another.</p><p><a href="./">Go on</a></p>""",
        StatusCodes.Status410Gone);

    private static IResult Page(HttpResponse response, string body, int status = StatusCodes.Status200OK)
    {
        response.Headers.ContentSecurityPolicy = Policy;
        response.Headers["Referrer-Policy"] = "same-origin";
        var html = $"""
            <!doctype html>
            <html lang="en">
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>Mynah</title>
            <style>{Style}</style>
            <main>
            <h1>Mynah</h1>
            {body}
            </main>
            </html>
            """;
        return Results.Content(html, "text/html; charset=utf-8", statusCode: status);
    }

    private static string Bold(User user) => $"<b>{WebUtility.HtmlEncode(user.Login)}</b>";

    private static string Source(string inline) =>
        $"'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(inline)))}'";
}
