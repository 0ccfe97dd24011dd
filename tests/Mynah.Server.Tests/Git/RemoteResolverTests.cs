using Mynah.Server.Tests.Triggers.Remotes;
using static Mynah.Server.Tests.Git.Clones;

namespace Mynah.Server.Tests.Git;

public sealed class RemoteResolverTests
{
    [Fact]
    public async Task SubmoduleIsHostedHere_ClonedOnlyWhileItMayBeRead()
    {
        await using var server = await TestServer.StartAsync();
        server.StartAgent();
        var (lib, app) = (server.Checkout("acme/lib"), server.Checkout());
        lib.Push(("file", "shared"));
        Upstream.Link(app.Path, "lib", "../lib.git", lib.Git("rev-parse", "HEAD"));
        const string Refusal = "no repository acme/lib that this pipeline may read";

        app.Push(Case("sub", "", "cat lib/file; grep -rliE 'authorization|mynah_' .git lib/.git"));
        await app.FailedAsync(1, "sub", Refusal);

        var reader = await lib.RouteAsync($"/readers/{await app.IdAsync()}");
        await server.Admin.CallAsync("PUT", reader);
        var readers = await server.Admin.GetAsync(await lib.RouteAsync("/readers"));
        Assert.Equal("acme/app", (string)readers[0]!["full_name"]!);
        app.Push();
        await app.GotAsync(2, "sub", "shared");

        await server.Admin.CallAsync("DELETE", reader);
        app.Push();
        await app.FailedAsync(3, "sub", Refusal);

        await server.Admin.PatchAsync(await lib.RouteAsync(), """{"visibility": "internal"}""");
        app.Push();
        await app.GotAsync(4, "sub", "shared");

        await server.Admin.PatchAsync(await app.RouteAsync(), """{"visibility": "public"}""");
        app.Push();
        await app.FailedAsync(5, "sub", Refusal);
    }

    [Fact]
    public async Task MirroredRepositoryHasCredentials_OnlyItsOwnHostGetsThemAndOnlyWithItsOwnChecks()
    {
        await using var server = await TestServer.StartAsync();
        var upstream = new Upstream(server.Folder["upstream"]);
        await using var own = await WebHost.StartAsync(upstream, isSecure: true);
        await using var other = await WebHost.StartAsync(upstream, isSecure: true);
        own.Login = "ada:hunter22";
        await server.RestartAsync(options => options with { GitHosts = [other.Authority] });
        server.StartAgent();
        var lib = upstream.Commit("lib", ("file", "shared"));
        upstream.CommitLarge("app", "big", "large");
        Upstream.Link(upstream.PathOf("app"), "near", "../lib.git", lib);
        Upstream.Link(upstream.PathOf("app"), "far", $"{other.Url}/lib.git", lib);
        var app = await Connected.CreateAsync(
            server,
            "acme/app",
            $"https://{own.Login}@{own.Authority}/app.git",
            new() { ["ca_certificate"] = own.Certificate, ["poll_seconds"] = 0 });

        // The other host's certificate is the only one that this config trusts.
        var encoded = WebHost.Basic(own.Login)["Basic ".Length..];
        var search = $"grep -rlE 'hunter2[2]|{encoded[..^1]}[{encoded[^1]}]' .; env | grep -i 'hunter2[2]'";
        upstream.Commit(
            "app",
            ("other.pem", other.Certificate),
            Case("all", "custom-ssl-path: other.pem", $"cat big near/file far/file; {search}"));
        await app.RequestFetchAsync();
        await app.AwaitPipelineAsync(1);
        await app.Pipelines.GotAsync(1, "all", "largesharedshared");
        Assert.All(other.Requests, request => Assert.Equal("", request.Authorization));
        (await app.Pipelines.LogAsync(1, "all-clone")).Lacks("hunter22");

        // Once the host's certificate is no longer vouched for, no config can have the credentials sent to it.
        upstream.Git("app", "rm", "-r", "--quiet", ".mynah");
        upstream.Commit("app", Case("weak", "skip-verify: true, ref: main"));
        await app.RequestFetchAsync();
        await app.AwaitPipelineAsync(2);
        await app.Pipelines.GotAsync(2, "weak", "");
        await server.Admin.CallAsync("PUT", $"{app.Route}/remote", """{"ca_certificate": ""}""");
        await app.AwaitErrorAsync();
        own.Requests.Clear();
        await server.Admin.PostAsync($"{app.Route}/pipelines/2");
        await app.Pipelines.FailedAsync(3, "weak", "certificate");
        Assert.Empty(own.Requests);
    }

    [Fact]
    public async Task LfsServerSendsOtherContent_NotTakenAndNotKept()
    {
        await using var server = await TestServer.StartAsync();
        var upstream = new Upstream(server.Folder["upstream"]);
        await using var host = await WebHost.StartAsync(upstream);
        server.StartAgent();
        upstream.CommitLarge("app", "big", "large");
        var app = await Connected.CreateAsync(server, "acme/app", $"{host.Url}/app.git");
        var stored = Tool.Run("/", "find", upstream.PathOf("app") + "/.git/lfs/objects", "-type", "f");
        upstream.Commit("app", Case("lfs", "", "cat big"));

        await File.WriteAllTextAsync(stored, "wrong", TestContext.Current.CancellationToken);
        await app.RequestFetchAsync();
        await app.AwaitPipelineAsync(1);
        await app.Pipelines.FailedAsync(1, "lfs", "has another SHA-256");

        await File.WriteAllTextAsync(stored, "large", TestContext.Current.CancellationToken);
        await server.Admin.PostAsync($"{app.Route}/pipelines/1");
        await app.Pipelines.GotAsync(2, "lfs", "large");
    }
}
