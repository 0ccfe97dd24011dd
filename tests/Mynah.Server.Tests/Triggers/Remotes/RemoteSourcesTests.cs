using System.Security.Cryptography;
using Microsoft.AspNetCore.Http;
using Mynah.Server.Git;

namespace Mynah.Server.Tests.Triggers.Remotes;

using Directory = System.IO.Directory;

public sealed class RemoteSourcesTests
{
    private static readonly (string, string) Config = (".mynah.yaml", Upstream.Config);

    [Fact]
    public async Task UrlWithCredentials_BuildsOnlyWhatComesLaterAndShowsNoSecret()
    {
        await using var server = await TestServer.StartAsync();
        var upstream = new Upstream(server.Folder["upstream"]);
        upstream.Commit("app", Config);
        upstream.Git("app", "branch", "--move", "trunk");
        upstream.Git("app", "branch", "old");
        upstream.Git("app", "tag", "-am", "first", "v1");
        await using var host = await WebHost.StartAsync(upstream);
        host.Login = "ada:hunter/22";

        var app = await Connected.CreateAsync(
            server, "acme/app", $"http://ada:hunter%2F22@{host.Authority}/app.git", new() { ["poll_seconds"] = 0 });
        var repository = await server.Admin.GetAsync(app.Route);
        Assert.Equal($"{host.Url}/app.git", (string)repository["clone_url"]!);
        Assert.Equal("trunk", (string)repository["default_branch"]!);
        Assert.True((bool)(await app.RemoteAsync())["has_password"]!);
        app.Pipelines.Commit();
        app.Pipelines.TryPush("HEAD").Errors.Has("is a mirror");

        upstream.Commit("app", ("a", "1"));
        var tip = upstream.Commit("app", ("b", "1"));
        upstream.Git("app", "branch", "--delete", "old");
        (await server.Anonymous.SendAsync("POST", "/api/hook?access_token=wrong")).Is(HttpStatusCode.Unauthorized);
        await app.RequestFetchAsync();
        var pushed = await app.AwaitPipelineAsync(1);
        Assert.Equal(tip, (string)pushed["commit"]!);
        Assert.Equal(["a", "b"], pushed.Changes());

        var hook = (string)(await app.RemoteAsync())["hook_url"]!;
        await server.Admin.CallAsync("PUT", $"{app.Route}/remote", """{"poll_seconds": 1, "renew_hook": true}""");
        (await server.Anonymous.SendAsync("POST", hook)).Is(HttpStatusCode.Unauthorized);
        upstream.Git("app", "tag", "-am", "second", "v2");
        await app.AwaitPipelineAsync(2);
        upstream.Git("app", "branch", "old/new");
        await app.AwaitPipelineAsync(3);
        Assert.Equal(
            ["refs/heads/trunk", "refs/tags/v2", "refs/heads/old/new"],
            await app.Pipelines.BuiltRefsAsync(server));

        host.Login = "ada:another";
        (await app.AwaitErrorAsync()).Has("asks for credentials");
        $"{await app.RemoteAsync()} {string.Join('\n', server.Log)}".Lacks("hunter");
        Assert.Equal("", Tool.Try(server.Folder["server"], "grep", "-rl", "hunter", ".").Output);
    }

    [Fact]
    public async Task ServerStopsAfterAHook_FetchedAtTheNextStart()
    {
        await using var server = await TestServer.StartAsync();
        var upstream = new Upstream(server.Folder["upstream"]);
        upstream.Commit("app", Config);
        await using var host = await WebHost.StartAsync(upstream);
        var app = await Connected.CreateAsync(
            server, "acme/app", $"{host.Url}/app.git", new() { ["poll_seconds"] = 0 });

        var isHeld = new TaskCompletionSource();
        host.Intercept = async context =>
        {
            isHeld.TrySetResult();
            await Task.Delay(-1, context.RequestAborted).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            return true;
        };
        var tip = upstream.Commit("app");
        await app.RequestFetchAsync();
        await isHeld.Task;
        await server.StopAsync();
        host.Intercept = null;
        await server.RestartAsync();

        Assert.Equal(tip, (string)(await app.AwaitPipelineAsync(1))["commit"]!);
    }

    [Fact]
    public async Task UrlIsLocalOrPrivate_RefusedUnlessAnAdministratorAgrees()
    {
        await using var server = await TestServer.StartAsync();
        var upstream = new Upstream(server.Folder["upstream"]);
        upstream.Commit("app", Config);
        await using var host = await WebHost.StartAsync(upstream);
        var ada = await server.AddUserAsync("ada");
        Task<Reply> ConnectAsync(ApiCaller user, string url) =>
            user.SendAsync("POST", "/api/repos", Connected.Body("ada/app", url));

        var path = upstream.PathOf("app");
        string[] local = [path, $"file://{path}", "../upstream/app.git", "ext::true", "--upload-pack=true"];
        foreach (var url in local)
        {
            (await ConnectAsync(server.Admin, url)).Is(HttpStatusCode.BadRequest, "not an http, https, ssh or git URL");
        }

        var port = new Uri(host.Url).Port;
        foreach (var name in (string[])["127.0.0.1", "localhost", "2130706433", "[::ffff:127.0.0.1]"])
        {
            (await ConnectAsync(ada, $"http://{name}:{port}/app.git")).Is(HttpStatusCode.BadRequest, "public internet");
        }

        Assert.Empty(host.Requests);

        // What an administrator has vouched for does not cover the next URL that the repository's owner gives.
        var route = $"/api/repos/{(await ConnectAsync(server.Admin, $"{host.Url}/app.git")).Json["id"]}/remote";
        await ada.CallAsync("PUT", route, """{"poll_seconds": 30}""");
        var move = $$"""{"clone_url": "{{host.Url}}/other.git"}""";
        (await ada.SendAsync("PUT", route, move)).Is(HttpStatusCode.BadRequest, "public internet");
        (await ada.SendAsync("PUT", route, """{"poll_seconds": 1}""")).Is(HttpStatusCode.BadRequest, "from 10");

        upstream.Commit("other", Config);
        await server.RestartAsync(options => options with { GitHosts = [host.Authority] });
        await ada.CallAsync("PUT", route, move);
    }

    [Fact]
    public async Task HostRedirectsOrUrlChanges_CredentialsStayAtTheirOrigin()
    {
        await using var server = await TestServer.StartAsync();
        var upstream = new Upstream(server.Folder["upstream"]);
        upstream.Commit("app", Config);
        await using var first = await WebHost.StartAsync(upstream);
        await using var second = await WebHost.StartAsync(upstream);
        first.Login = "ada:hunter22";
        Task<Reply> ConnectAsync(string name) => server.Admin.SendAsync(
            "POST", "/api/repos", Connected.Body(name, $"http://{first.Login}@{first.Authority}/moved.git"));

        first.Redirect($"file://{upstream.PathOf("app")}");
        (await ConnectAsync("acme/file")).Is(HttpStatusCode.BadRequest, "redirects to something");
        first.Redirect($"{second.Url}/app.git");
        (await ConnectAsync("acme/away")).Is(HttpStatusCode.BadRequest, "public internet");
        Assert.Empty(second.Requests);

        await server.RestartAsync(options => options with { GitHosts = [second.Authority] });
        (await ConnectAsync("acme/away")).Is(HttpStatusCode.OK);
        first.Redirect($"{first.Url}/app.git");
        var route = $"/api/repos/{(await ConnectAsync("acme/renamed")).Json["id"]}";
        Assert.Equal("main", (string)(await server.Admin.GetAsync($"{route}/branches"))[0]!);
        var move = $$"""{"clone_url": "{{second.Url}}/app.git"}""";
        var moved = await server.Admin.CallAsync("PUT", $"{route}/remote", move);

        Assert.False((bool)moved["has_password"]!);
        Assert.NotEmpty(second.Requests);
        Assert.All(second.Requests, request => Assert.Equal("", request.Authorization));
    }

    [Fact]
    public async Task SshGitAndHttps_MirroredWithTheirOwnChecks()
    {
        await using var server = await TestServer.StartAsync();
        var upstream = new Upstream(server.Folder["upstream"]);
        Tool.Git(upstream.Root, "init", "--quiet", "--object-format=sha256", "app.git");
        upstream.Commit("app", Config);
        using var ssh = await Daemon.StartSshAsync(upstream, server.Folder["ssh"]);
        using var git = await Daemon.StartGitAsync(upstream);
        await using var web = await WebHost.StartAsync(upstream, isSecure: true);
        async Task RefusedAsync(string url, JsonObject? remote, string words) =>
            (await server.Admin.SendAsync("POST", "/api/repos", Connected.Body("acme/no", url, remote)))
            .Is(HttpStatusCode.BadRequest, words);

        await RefusedAsync($"{web.Url}/app.git", null, "certificate");
        await RefusedAsync(ssh.Url + "app.git", null, "needs ssh_key");
        var stranger = new JsonObject { ["ssh_key"] = ssh.Key, ["known_hosts"] = ssh.WrongKnownHost };
        await RefusedAsync(ssh.Url + "app.git", stranger, "Host key");
        Connected[] mirrors =
        [
            await Connected.CreateAsync(
                server, "acme/ssh", ssh.Url + "app.git", new() { ["ssh_key"] = ssh.Key.Trim() }),
            await Connected.CreateAsync(server, "acme/git", git.Url + "app.git"),
            await Connected.CreateAsync(
                server, "acme/web", $"{web.Url}/app.git", new() { ["ca_certificate"] = web.Certificate }),
        ];

        Assert.Equal(ssh.KnownHost, (string)(await mirrors[0].RemoteAsync())["known_hosts"]!);
        $"{await mirrors[0].RemoteAsync()}".Lacks("PRIVATE");
        var tip = upstream.Commit("app");
        foreach (var mirror in mirrors)
        {
            await mirror.RequestFetchAsync();
            Assert.Equal(tip, (string)(await mirror.AwaitPipelineAsync(1))["commit"]!);
        }
    }

    [Fact]
    public async Task FetchPassesALimit_StoppedWithTheReason()
    {
        await using var server = await TestServer.StartAsync(options => options with { MaxFetchBytes = 100_000 });
        var upstream = new Upstream(server.Folder["upstream"]);
        upstream.Commit("app", ("noise", RandomNumberGenerator.GetHexString(600_000)));
        await using var host = await WebHost.StartAsync(upstream);

        var app = await Connected.CreateAsync(server, "acme/app", $"{host.Url}/app.git");
        (await app.AwaitErrorAsync()).Has("larger than the limit of 100000 bytes");
        var mirror = server.Service<GitStore>().PathOf(await app.Pipelines.IdAsync());
        await Eventually.TrueAsync(() => Directory.GetFiles($"{mirror}/objects/pack").Length == 0);

        await server.RestartAsync(options => options with { FetchTimeout = TimeSpan.FromSeconds(1) });
        host.Intercept = async context =>
        {
            await context.Response.WriteAsync("001e");
            await Task.Delay(-1, context.RequestAborted).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            return true;
        };
        (await server.Admin.SendAsync("POST", "/api/repos", Connected.Body("acme/slow", $"{host.Url}/app.git")))
            .Is(HttpStatusCode.BadRequest, "longer than the limit of 1 s");
    }
}
