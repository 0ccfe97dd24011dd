namespace Mynah.Server.Tests.Forges;

internal interface IAuthorizer
{
    /// <summary>Answers a forge's page for authorisation. Gives where it sends the browser then.</summary>
    Task<string> AuthorizeAsync(Uri page, string login);
}

/// <summary>A browser that signs in by way of a forge.</summary>
internal sealed class Visitor(TestServer server)
{
    private readonly CookieContainer _cookies = new();

    public async Task<Reply> SendAsync(string method, string path, string? json = null, string? csrf = null)
    {
        using var request = server.Anonymous.Request(method, path, json);
        request.Headers.TryAddWithoutValidation("Cookie", _cookies.GetCookieHeader(server.Url));
        request.Headers.TryAddWithoutValidation("X-CSRF-Token", csrf);
        using var reply = await ApiCaller.Http.SendAsync(request);
        foreach (var cookie in reply.Headers.TryGetValues("Set-Cookie", out var cookies) ? cookies : [])
        {
            _cookies.SetCookies(server.Url, cookie);
        }

        return new Reply(reply.StatusCode, await reply.Content.ReadAsStringAsync(), reply.Headers);
    }

    /// <summary>Goes to the forge. Gives the address that it is to come back to.</summary>
    public async Task<string> LeaveAsync(IAuthorizer forge, string login, string query = "") =>
        await forge.AuthorizeAsync((await SendAsync("GET", $"/authorize?{query}")).Headers.Location!, login);

    /// <summary>Gives the page that it lands on.</summary>
    public async Task<string> ReturnAsync(string address) => $"{(await SendAsync("GET", address)).Headers.Location}";

    public async Task<string> SignInAsync(IAuthorizer forge, string login, string query = "") =>
        await ReturnAsync(await LeaveAsync(forge, login, query));

    /// <summary>With a new API token of whoever is signed in.</summary>
    public async Task<ApiCaller> CallerAsync()
    {
        var csrf = (await SendAsync("GET", "/api/session")).Json.Text("csrf_token");
        return server.As((await SendAsync("POST", "/api/user/token", csrf: csrf)).Text);
    }
}
