using Microsoft.Extensions.Time.Testing;
using Mynah.Server.Tests.Directory.Access;

namespace Mynah.Server.Tests.Directory.Users;

public sealed class SessionTests
{
    [Fact]
    public async Task LinkOpenedInABrowser_StartsOneSessionThatOtherSitesCannotUse()
    {
        await using var server = await TestServer.StartAsync();
        await server.AddUserAsync("ada");
        var link = (string)(await server.Admin.PostAsync("/api/users/ada/sign-in-link"))["url"]!;
        var form = new Uri(link).Query[1..];
        var browser = new Browser(server);

        Assert.Contains("Sign in as <b>ada</b>", (await server.Anonymous.SendAsync("GET", link)).Text);
        Assert.Contains("<script>", (await browser.SendAsync("GET", link)).Text);
        var forged = await browser.SendAsync("POST", "/authorize", form, ("Origin", "http://elsewhere.test"));
        Assert.Equal(HttpStatusCode.Forbidden, forged.Status);
        Assert.Null(await browser.LoginAsync());

        var entered = await browser.SendAsync("POST", "/authorize", form, ("Sec-Fetch-Site", "same-origin"));
        Assert.Equal(HttpStatusCode.SeeOther, entered.Status);
        Assert.EndsWith("path=/; samesite=lax; httponly", entered.Headers.GetValues("Set-Cookie").Single());
        Assert.Contains("signed in as <b>ada</b>", (await browser.SendAsync("GET", "/authorize")).Text);
        Assert.Equal(HttpStatusCode.Gone, (await server.Anonymous.SendAsync("GET", link)).Status);
        var again = await new Browser(server).SendAsync("POST", "/authorize", form);
        Assert.Equal(HttpStatusCode.Unauthorized, again.Status);

        const string Body = """{"name":"x"}""";
        var csrf = (string)(await browser.SendAsync("GET", "/api/session")).Json["csrf_token"]!;
        Assert.Equal(HttpStatusCode.Forbidden, (await browser.SendAsync("POST", "/api/user/tokens", Body)).Status);
        var guessed = await browser.SendAsync("POST", "/api/user/tokens", Body, ("X-CSRF-Token", "guess"));
        Assert.Equal(HttpStatusCode.Forbidden, guessed.Status);
        var honest = await browser.SendAsync("POST", "/api/user/tokens", Body, ("X-CSRF-Token", csrf));
        Assert.Equal(HttpStatusCode.OK, honest.Status);
        var push = await browser.SendAsync("POST", "/git/ada/app.git/git-receive-pack", "0000");
        Assert.Equal(HttpStatusCode.Unauthorized, push.Status);
        await server.As(browser.Cookie.Split('=')[1]).RefusedAsync(401, "GET", "/api/user");

        var other = (string)(await server.Admin.PostAsync("/api/user/sign-in-link"))["url"]!;
        Assert.DoesNotContain("<script>", (await browser.SendAsync("GET", other)).Text);

        var copy = new Browser(server) { Cookie = browser.Cookie };
        await browser.SendAsync("GET", "/logout", null, ("Sec-Fetch-Site", "cross-site"));
        Assert.Equal("ada", await browser.LoginAsync());
        await browser.SendAsync("GET", "/logout");
        Assert.Equal("mynah_session=", browser.Cookie);
        Assert.Null(await copy.LoginAsync());
    }

    [Fact]
    public async Task SessionFromAToken_IsSecureUnderHttpsAndEndsWithTheTokenOrInTime()
    {
        var clock = new FakeTimeProvider(DateTimeOffset.UtcNow);
        await using var server = await TestServer.StartAsync(options =>
            options with { Clock = clock, PublicUrl = new Uri("https://ci.example.test/") });
        var token = await server.Admin.PostAsync("/api/user/tokens", """{"name":"laptop"}""");
        var (first, second) = (new Browser(server), new Browser(server));

        var started = await first.SendAsync("POST", "/api/session", $$"""{"token":"{{token["token"]}}"}""");
        await second.SendAsync("POST", "/authorize", $"token={TestServer.AdminToken}");

        Assert.Matches("^__Host-mynah_session=.*; secure;", started.Headers.GetValues("Set-Cookie").Single());
        Assert.Equal("admin", (string?)started.Json["user"]!["login"]);
        await server.RestartAsync();
        Assert.Equal("admin", await first.LoginAsync());
        await server.Admin.CallAsync("DELETE", $"/api/user/tokens/{token["id"]}");
        Assert.Null(await first.LoginAsync());
        Assert.Equal("admin", await second.LoginAsync());
        clock.Advance(TimeSpan.FromDays(14));
        Assert.Null(await second.LoginAsync());
    }

    [Fact]
    public async Task LinkExchangedManyTimesAtOnce_GivesOneToken()
    {
        await using var server = await TestServer.StartAsync();
        var code = ((string)(await server.Admin.PostAsync("/api/user/sign-in-link"))["url"]!).Split("code=")[1];
        await server.As(code).RefusedAsync(401, "GET", "/api/user");

        var replies = await Task.WhenAll(Enumerable.Range(0, 8)
            .Select(_ => server.Anonymous.SendAsync("POST", "/api/sign-in", $$"""{"code":"{{code}}"}""")));

        var won = Assert.Single(replies, reply => reply.Status == HttpStatusCode.OK).Json;
        Assert.Equal("admin", (string?)won["login"]);
        Assert.Equal("admin", (string?)(await server.As((string?)won["token"]).GetAsync("/api/user"))["login"]);
        await server.Anonymous.RefusedAsync(401, "POST", "/api/sign-in", "{}");
        await server.Anonymous.RefusedAsync(401, "POST", "/api/sign-in", $$"""{"code":"{{TestServer.AdminToken}}"}""");
    }

    [Fact]
    public async Task ServedBelowAPath_AnswersWithOrWithoutItAndKeepsTheCookieThere()
    {
        await using var server = await TestServer.StartAsync(options =>
            options with { PublicUrl = new Uri("http://example.test/ci/") });

        var entered = await new Browser(server).SendAsync("POST", "/ci/authorize", $"token={TestServer.AdminToken}");

        Assert.Equal("/ci/", entered.Headers.Location!.OriginalString);
        Assert.Contains("path=/ci/;", entered.Headers.GetValues("Set-Cookie").Single());
        await server.Admin.GetAsync("/api/user");
    }
}
