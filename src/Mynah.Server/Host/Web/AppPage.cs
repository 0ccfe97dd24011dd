using System.Net;

namespace Mynah.Server.Host.Web;

/// <summary>The single HTML page that serves all of the web app's URLs.</summary>
internal sealed class AppPage(Site site)
{
    private const string Policy =
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        + "form-action 'self'; base-uri 'self'; frame-ancestors 'none'; require-trusted-types-for 'script'";

    private const string NotBuilt = """
        <!doctype html>
        <html lang="en">
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <meta name="color-scheme" content="light dark">
        <title>Mynah</title>
        <base href="/">
        <main>
        <h1>Mynah was built without its web UI</h1>
        <p>The API, git and the command line work. To get the UI, use a release, or install Node.js 20.19 or later and
        build again without <code>BuildWeb=false</code>. If that is not enough, <code>npm ci</code> in the checkout's
        <code>web</code> folder says what is wrong.</p>
        </main>
        </html>
        """;

    // Every URL in the app is relative to the base element, so the app works under a path prefix.
    private readonly string _html =
        Read().Replace("<base href=\"/\"", $"<base href=\"{WebUtility.HtmlEncode(site.BasePath)}/\"");

    public IResult Send(HttpResponse response)
    {
        response.Headers.ContentSecurityPolicy = Policy;
        response.Headers["Referrer-Policy"] = "same-origin";
        response.Headers["Cross-Origin-Opener-Policy"] = "same-origin";
        return Results.Content(_html, "text/html; charset=utf-8");
    }

    /// <summary>A browser that opens an address without a route gets the app's "not found" page.</summary>
    public Task AnswerUnknownAddressAsync(HttpContext context, RequestDelegate next)
    {
        var request = context.Request;
        var wantsPage = HttpMethods.IsGet(request.Method)
            && request.Headers.Accept.ToString().Contains("text/html", StringComparison.Ordinal)
            && !request.Path.StartsWithSegments("/api");
        if (context.GetEndpoint() is not null || !wantsPage)
        {
            return next(context);
        }

        context.Response.StatusCode = StatusCodes.Status404NotFound;
        return Send(context.Response).ExecuteAsync(context);
    }

    private static string Read()
    {
        if (Assets.Open("index.html") is not { } page)
        {
            return NotBuilt;
        }

        using var reader = new StreamReader(page);
        return reader.ReadToEnd();
    }
}
