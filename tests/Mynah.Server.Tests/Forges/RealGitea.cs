using System.Text.Json;
using System.Text.RegularExpressions;
using Mynah.Protocol.Api;

namespace Mynah.Server.Tests.Forges;

/// <summary>Gitea itself, on SQLite, with its people's browsers and API tokens.</summary>
internal sealed partial class RealGitea : IAuthorizer, IDisposable
{
    private const string Password = "right-horse-battery";

    private readonly TestDaemon _daemon = new("gitea");
    private readonly Dictionary<string, HttpClient> _browsers = [];
    private ApiCaller _root = null!;

    public string Url => $"http://{_daemon.Address}";

    public static async Task<RealGitea> StartAsync(params string[] logins)
    {
        var gitea = new RealGitea();
        gitea._root = new ApiCaller(new Uri($"{gitea.Url}/api/v1/"), gitea.Install());
        await gitea.RestartAsync();
        foreach (var username in logins)
        {
            var email = $"{username}@example.com";
            var user = new { username, email, password = Password, must_change_password = false };
            await gitea.CallAsync("root", "POST", "admin/users", user);
        }

        return gitea;
    }

    public Task RestartAsync() => _daemon.StartAsync(["gitea", "web", .. Place]);

    public void Kill() => _daemon.Kill();

    /// <summary>Waits until it has worked off what it does in the background.</summary>
    public void Settle() => Run("manager", "flush-queues");

    public Task<JsonNode> CallAsync(string login, string method, string path, object? body = null) => _root.CallAsync(
        method,
        $"{path}{(path.Contains('?') ? '&' : '?')}sudo={login}",
        body is null ? null : JsonSerializer.Serialize(body));

    public async Task<ForgeSettings> RegisterAsync(Uri server)
    {
        var wish = new { name = "Mynah", redirect_uris = new[] { $"{server}authorize" }, confidential_client = true };
        var made = await CallAsync("root", "POST", "user/applications/oauth2", wish);
        return new ForgeSettings
        {
            Type = ForgeType.Gitea,
            Url = Url,
            Client = made.Text("client_id"),
            OauthClientSecret = made.Text("client_secret"),
        };
    }

    public string RemoteOf(string login, string repo) => $"http://{login}:{Password}@{_daemon.Address}/{repo}.git";

    public async Task<string> AuthorizeAsync(Uri page, string login)
    {
        var browser = await BrowserAsync(login);
        using var asked = await browser.GetAsync(page);
        if (asked.Headers.Location is { } grantedBefore)
        {
            return grantedBefore.PathAndQuery;
        }

        var form = HiddenFields(await asked.Content.ReadAsStringAsync());
        form["granted"] = "true";
        using var granted = await browser.PostAsync("/login/oauth/grant", new FormUrlEncodedContent(form));
        return granted.Headers.Location!.PathAndQuery;
    }

    public async Task<string> PageAsync(string login, string page) =>
        await (await BrowserAsync(login)).GetStringAsync(page);

    /// <summary>Presses the first button on a page whose address fits, for what the API cannot do.</summary>
    public async Task PressAsync(string login, string page, string action)
    {
        var html = await PageAsync(login, page);
        var target = Regex.Match(html, $"=\"([^\"]*{action}[^\"]*)\"");
        Assert.True(target.Success, $"{page} has no {action}");
        var form = new FormUrlEncodedContent(HiddenFields(html).Where(field => field.Key == "_csrf"));
        using var reply = await _browsers[login].PostAsync(target.Groups[1].Value, form);
        Assert.InRange((int)reply.StatusCode, 200, 399);
    }

    public void Dispose()
    {
        foreach (var browser in _browsers.Values)
        {
            browser.Dispose();
        }

        _daemon.Dispose();
    }

    private string[] Place => [$"--work-path={_daemon.Folder.Path}", $"--config={_daemon.Folder["app.ini"]}"];

    private string Run(params string[] arguments) => Tool.Run(_daemon.Folder.Path, "gitea", [.. arguments, .. Place]);

    /// <summary>Gives the administrator's token.</summary>
    private string Install()
    {
        _daemon.Folder.Write("app.ini", $"""
            RUN_USER = {Environment.UserName}
            I_AM_BEING_UNSAFE_RUNNING_AS_ROOT = true
            [server]
            HTTP_ADDR = {_daemon.Host}
            HTTP_PORT = {new Uri(Url).Port}
            ROOT_URL = {Url}
            DISABLE_SSH = true
            OFFLINE_MODE = true
            LFS_START_SERVER = true
            [database]
            DB_TYPE = sqlite3
            SQLITE_JOURNAL_MODE = WAL
            SQLITE_TIMEOUT = 60000
            [security]
            INSTALL_LOCK = true
            PASSWORD_HASH_ALGO = pbkdf2_v1
            [oauth2]
            INVALIDATE_REFRESH_TOKENS = true
            [api]
            MAX_RESPONSE_ITEMS = 2
            [webhook]
            ALLOWED_HOST_LIST = loopback
            DELIVER_TIMEOUT = 120
            [cron.update_checker]
            ENABLED = false
            [actions]
            ENABLED = false
            [indexer]
            ISSUE_INDEXER_TYPE = db
            [log]
            LEVEL = warn
            """);
        Run("migrate");
        var said = Run(
            "admin", "user", "create", "--admin", "--username=root", "--email=root@example.com",
            $"--password={Password}", "--must-change-password=false", "--access-token");
        return AccessToken().Match(said).Value;
    }

    private async Task<HttpClient> BrowserAsync(string login)
    {
        if (!_browsers.TryGetValue(login, out var browser))
        {
            browser = new HttpClient(new SocketsHttpHandler { AllowAutoRedirect = false }) { BaseAddress = new(Url) };
            _browsers[login] = browser;
        }

        // It is sent on if it is signed in already.
        using var page = await browser.GetAsync("/user/login");
        if (page.IsSuccessStatusCode)
        {
            var form = HiddenFields(await page.Content.ReadAsStringAsync());
            (form["user_name"], form["password"]) = (login, Password);
            using var reply = await browser.PostAsync("/user/login", new FormUrlEncodedContent(form));
            Assert.Equal(HttpStatusCode.SeeOther, reply.StatusCode);
        }

        return browser;
    }

    private static Dictionary<string, string> HiddenFields(string html) => HiddenField().Matches(html)
        .DistinctBy(field => field.Groups[1].Value)
        .ToDictionary(field => field.Groups[1].Value, field => WebUtility.HtmlDecode(field.Groups[2].Value));

    [GeneratedRegex("type=\"hidden\" name=\"(\\w+)\" value=\"([^\"]*)\"")]
    private static partial Regex HiddenField();

    [GeneratedRegex("[0-9a-f]{40}")]
    private static partial Regex AccessToken();
}
