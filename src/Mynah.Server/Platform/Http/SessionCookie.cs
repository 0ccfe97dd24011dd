namespace Mynah.Server.Platform.Http;

/// <summary>The browser's session cookie, and its CSRF protection.</summary>
internal sealed class SessionCookie(Site site)
{
    public const string PlainName = "mynah_session";
    public const string CsrfHeader = "X-CSRF-Token";

    /// <summary>The header with the id of the user who opened the page.</summary>
    public const string UserHeader = "X-Session-User";

    /// <summary>The cookie's name. The <c>__Host-</c> prefix stops sibling hosts from setting the cookie.</summary>
    public string Name => site.IsHttps && site.BasePath.Length == 0 ? "__Host-" + PlainName : PlainName;

    /// <summary>
    /// Derives the CSRF token. Only the session's holder can know it, and it does not reveal the session.
    /// </summary>
    public static string CsrfTokenOf(string session) => Tokens.Hash($"csrf {session}");

    public string? Read(HttpRequest request) => request.Cookies[Name];

    public bool HasCsrfToken(HttpRequest request) =>
        Read(request) is { } session && Tokens.AreEqual(request.Headers[CsrfHeader], CsrfTokenOf(session));

    /// <summary>Whether the browser marks the request as cross-site. For routes that cannot use a CSRF token.</summary>
    public bool IsCrossSite(HttpRequest request)
    {
        if ((string?)request.Headers["Sec-Fetch-Site"] is { } relation)
        {
            return relation is not ("same-origin" or "none");
        }

        // Browsers send Sec-Fetch-Site only over HTTPS and to localhost.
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

    // SameSite is Lax, so that users stay signed in when they follow a link from a forge or an email.
    public CookieOptions Options(HttpContext context, TimeSpan? life) => new()
    {
        HttpOnly = true,
        SameSite = SameSiteMode.Lax,
        Secure = site.IsHttps || context.Request.IsHttps,
        Path = site.BasePath + "/",
        MaxAge = life,
    };
}
