using Mynah.Protocol.Api;
using Mynah.Server.Tests.Directory.Access;
using Mynah.Server.Tests.Forges;

namespace Mynah.Server.Tests.Triggers.Remotes;

public sealed class StepCredentialsTests
{
    // On the local backend a plugin is a program, and these two print their variables.
    private const string Steps = """
        when: {event: [push, pull_request, manual]}
        clone: {first: {image: env}, git: {image: woodpeckerci/plugin-git}}
        services:
          service: {image: sh, commands: [env, touch up, sleep 600], ready: {command: test -e $CI_WORKSPACE/up}}
        steps:
          listed: {image: env}
          unlisted: {image: printenv}
          altered: {image: env, environment: {A: b}}
          commands: {image: sh, commands: [env, "git ls-remote origin main || true"]}
        """;

    private static readonly string[] Names = ["first", "service", "listed", "unlisted", "altered", "commands"];

    [Fact]
    public async Task HostedRepository_OnlyTrustedStepsOfAPrivateOneGetThem()
    {
        await using var server = await TestServer.StartAsync();
        server.StartAgent();
        var (app, number) = (server.Checkout(), 1);
        app.Push((".mynah/a.yaml", Steps));
        await app.AwaitAsync(1, "success");

        async Task<string> HoldersAfterAsync(string patch)
        {
            await server.Admin.PatchAsync(await app.RouteAsync(), patch);
            await app.PostAsync("", "{}");
            await app.AwaitAsync(++number, "success");
            return await HoldersAsync(step => app.LogAsync(number, step));
        }

        Assert.Equal("", await HoldersAsync(step => app.LogAsync(1, step)));
        Assert.Equal("first listed", await HoldersAfterAsync("""{"netrc_trusted": ["env"]}"""));
        (await app.LogAsync(number, "listed")).Has("CI_NETRC_PASSWORD=***");

        Assert.Equal(
            "first listed unlisted altered commands",
            await HoldersAfterAsync("""{"netrc_trusted": [], "trusted": {"security": true}}"""));
        var log = await app.LogAsync(number, "commands");
        log.Has("\trefs/heads/main");
        log.Lacks("CI_NETRC_PASSWORD");

        Assert.Equal("", await HoldersAfterAsync("""{"visibility": "public"}"""));
        await server.RestartAsync(options =>
            options with { AuthenticatesPublicRepositories = true, TrustedClonePlugins = ["printenv"] });
        Assert.Equal("unlisted", await HoldersAfterAsync("""{"trusted": {"security": false}}"""));
        await server.Admin.RefusedAsync(
            400, "PATCH", await app.RouteAsync(), """{"netrc_trusted": ["a,b"]}""", saying: "is not an image");
    }

    [Fact]
    public async Task ForgeRepository_TrustedStepsGetTheKeepersTokenButNotInAFork()
    {
        await using var team = await Team.StartAsync(ForgeType.Gitea, Steps);
        team.Server.StartAgent();
        await team.ActivateAsync();
        await team.Forge.DoAsync("grant", new { repo = Team.Repo, login = "bob", role = "admin" });
        var bob = await team.SignInAsync("bob");
        const string Listing = """{"netrc_trusted": ["env"]}""";
        await bob.RefusedAsync(403, "PATCH", team.Route, Listing, saying: "keeper");
        Assert.Equal("env", (string?)(await team.Ada.PatchAsync(team.Route, Listing))["netrc_trusted"]![0]);
        await team.Server.Admin.PatchAsync(
            team.Route,
            """{"trusted": {"security": true}, "secrets_for_forks": true, "require_approval": "none"}""");

        await team.PushAsync(("file", "text"));
        var push = await team.AwaitAsync("success");
        Assert.Contains(await team.LogAsync(push, "commands"), line => line.EndsWith("\trefs/heads/main"));
        Assert.Contains("CI_NETRC_PASSWORD=********", await team.LogAsync(push, "listed"));

        await team.Forge.DoAsync(
            "openPull",
            new { repo = Team.Repo, by = "eve", source = "fork", branch = "fix", title = "Fix" });
        var fork = await team.AwaitAsync("success");
        Assert.Equal("true", fork.Text("from_fork"));
        Assert.Equal("", await HoldersAsync(async step => string.Join('\n', await team.LogAsync(fork, step))));
    }

    [Fact]
    public async Task MirroredRepository_TrustedStepsGetItsPassword()
    {
        await using var server = await TestServer.StartAsync();
        var upstream = new Upstream(server.Folder["upstream"]);
        await using var host = await WebHost.StartAsync(upstream);
        host.Login = "ada:hunter22";
        upstream.Commit("app", (".mynah/a.yaml", Steps));
        server.StartAgent();
        var app = await Connected.CreateAsync(server, "acme/app", $"http://{host.Login}@{host.Authority}/app.git");
        await server.Admin.PatchAsync(app.Route, """{"trusted": {"security": true}}""");

        var number = (long)(await app.Pipelines.PostAsync("", "{}"))["number"]!;

        await app.Pipelines.AwaitAsync(number, "success");
        (await app.Pipelines.LogAsync(number, "commands")).Has("\trefs/heads/main");
        (await app.Pipelines.LogAsync(number, "listed")).Lacks("hunter22");
    }

    private static async Task<string> HoldersAsync(Func<string, Task<string>> logOf)
    {
        var logs = await Task.WhenAll(Names.Select(logOf));
        Assert.All(logs, log => log.Has("CI_STEP_NAME="));
        return string.Join(' ', Names.Where((_, index) => logs[index].Contains("CI_NETRC_")));
    }
}
