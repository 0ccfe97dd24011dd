namespace Mynah.Server.Platform.Http;

/// <summary>The cookie that holds a browser's session, and what keeps other sites from riding on it.</summary>
internal sealed class SessionCookie(Site site)
{
    public const string PlainName = "mynah_session";
    public const string CsrfHeader = "X-CSRF-Token";

    /// <summary>The id of the user that a page was opened by.</summary>
    public const string UserHeader = "X-Session-User";

    /// <summary>With the prefix, browsers refuse a cookie of this name from a neighbouring host.</summary>
    public string Name => site.IsHttps && site.BasePath.Length == 0 ? "__Host-" + PlainName : PlainName;

    /// <summary>Only a holder of the session can know it, and it does not lead back to the session.</summary>
    public static string CsrfTokenOf(string session) => Tokens.Hash($"csrf {session}");

    public string? Read(HttpRequest request) => request.Cookies[Name];

    public bool HasCsrfToken(HttpRequest request) =>
        Read(request) is { } session && Tokens.AreEqual(request.Headers[CsrfHeader], CsrfTokenOf(session));

    /// <summary>Whether a browser says that another site caused it. For routes that cannot have a CSRF token.</summary>
    public bool IsFromElsewhere(HttpRequest request)
    {
        if ((string?)request.Headers["Sec-Fetch-Site"] is { } relation)
        {
            return relation is not ("same-origin" or "none");
        }

        // Browsers send that header only over HTTPS and to localhost.
        if (((string?)request.Headers.Origin ?? request.Headers.Referer) is not { } source)
        {
            return false;
        }

        return !Uri.TryCreate(source, UriKind.Absolute, out var url)
            || (url.Authority != site.Host && url.Authority != request.Host.Value);
    }

    public void Set(HttpContext context, string session, TimeSpan life) =>
        context.Response.Cookies.Append(Name, session, Options(context, life));

    public void Clear(HttpContext context) => context.Response.Cookies.Delete(Name, Options(context, life: null));

    // Lax, so that a link to a pipeline from a forge or a mail opens it signed in.
    public CookieOptions Options(HttpContext context, TimeSpan? life) => new()
    {
        HttpOnly = true,
        SameSite = SameSiteMode.Lax,
        Secure = site.IsHttps || context.Request.IsHttps,
        Path = site.BasePath + "/",
        MaxAge = life,
    };
}
