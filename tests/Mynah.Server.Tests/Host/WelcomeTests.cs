using Microsoft.Extensions.Time.Testing;
using Mynah.Server.Host;
using Mynah.Server.Tests.Directory.Access;

namespace Mynah.Server.Tests.Host;

public sealed class WelcomeTests
{
    [Fact]
    public async Task NoConfiguration_PrintsALinkAndAPushThatWorkUntilTheNextStartOrDay()
    {
        var clock = new FakeTimeProvider(DateTimeOffset.UtcNow);
        await using var server = await TestServer.StartAsync(options =>
            options with { AdminToken = null, Clock = clock });
        var first = await server.Service<StartupMessage>().ComposeAsync();

        Assert.Contains("pipeline #1", Paste(server, first));
        Assert.Equal(HttpStatusCode.OK, (await server.Anonymous.SendAsync("GET", Line(first, "http"))).Status);

        await server.RestartAsync();
        var second = await server.Service<StartupMessage>().ComposeAsync();
        await server.As(TokenIn(first)).RefusedAsync(401, "GET", "/api/user");
        await server.Anonymous.RefusedAsync(410, "GET", Line(first, "http"));
        Assert.Equal(["printed at start"], await server.As(TokenIn(second)).ColumnAsync("/api/user/tokens", "name"));

        clock.Advance(TimeSpan.FromHours(24));
        await server.As(TokenIn(second)).RefusedAsync(401, "GET", "/api/user");
        await server.Anonymous.RefusedAsync(410, "GET", Line(second, "http"));
    }

    [Fact]
    public async Task ConfiguredToken_IsNamedNotPrintedAndOnlyTheLatestWorks()
    {
        await using var server = await TestServer.StartAsync();
        var welcome = await server.Service<StartupMessage>().ComposeAsync();

        Assert.DoesNotContain(TestServer.AdminToken, welcome);
        Assert.DoesNotContain("code=", welcome);
        Assert.Contains("pipeline #1", Paste(server, welcome));
        Assert.DoesNotContain(server.Log, line => line.Contains("shorter"));

        var made = (await server.Admin.SendAsync("POST", "/api/user/token")).Text;
        await server.RestartAsync(options => options with { AdminToken = made });
        await server.Admin.RefusedAsync(401, "GET", "/api/user");
        Assert.Equal(["MYNAH_ADMIN_TOKEN"], await server.As(made).ColumnAsync("/api/user/tokens", "name"));

        await server.RestartAsync(options => options with { AdminToken = "hunter2" });
        Assert.Contains(server.Log, line => line.Contains("warning MYNAH_ADMIN_TOKEN is shorter than 20"));
        Assert.DoesNotContain(server.Log, line => line.Contains("hunter2"));
    }

    /// <summary>Runs the printed command in a shell, on a detached head. Gives what git said.</summary>
    private static string Paste(TestServer server, string welcome)
    {
        var checkout = server.Checkout();
        checkout.Commit((".woodpecker.yaml", "steps: [{name: a, image: sh, commands: [echo]}]"));
        checkout.Git("checkout", "--quiet", "--detach");
        string[] variables = ["GIT_CONFIG_GLOBAL=/dev/null", $"MYNAH_ADMIN_TOKEN={TestServer.AdminToken}"];
        var push = Tool.Try(checkout.Path, "env", [.. variables, "sh", "-c", Line(welcome, "git push")]);
        Assert.True(push.ExitCode == 0, push.Errors);
        return push.Errors;
    }

    private static string Line(string text, string start) => text
        .Split('\n', StringSplitOptions.TrimEntries)
        .Single(line => line.StartsWith(start, StringComparison.Ordinal));

    private static string TokenIn(string welcome) => new Uri(Line(welcome, "git push").Split(' ')[2]).UserInfo[2..];
}
