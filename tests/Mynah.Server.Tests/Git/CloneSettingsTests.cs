using Mynah.Server.Tests.Triggers.Remotes;
using static Mynah.Server.Tests.Git.Clones;

namespace Mynah.Server.Tests.Git;

public sealed class CloneSettingsTests
{
    private const string History = "git rev-list --count HEAD; git tag";

    [Fact]
    public async Task HistoryAndRevisions_AsAsked()
    {
        await using var server = await TestServer.StartAsync();
        server.StartAgent();
        var app = server.Checkout();
        var first = app.Commit(("file", "1"));
        app.Git("tag", "-am", "first", "v1");
        app.Commit(("file", "2"));
        app.Git("branch", "side");
        app.TryPush("side", "v1");

        app.Push(
            ("file", "3"),
            Case("plain", "home: /nowhere", $"{History}; git branch --show-current; git status -s"),
            Case("deep", "depth: 2", History),
            Case("whole", "partial: false", History),
            Case("tags", "tags: true", History),
            Case("sha", $"sha: '{first}', branch: mine", "cat file; echo; git branch --show-current"),
            Case("short", $"sha: '{first[..9]}'", "cat file"),
            Case("ref", "ref: refs/heads/side, path: sub/dir", "cat sub/dir/file"),
            Case("missing", "ref: gone, attempts: 2, backoff: 1ms"),
            Case("format", "object-format: sha256"));

        await app.GotAsync(1, "plain", "1 main");
        await app.GotAsync(1, "deep", "2");
        await app.GotAsync(1, "whole", "3");
        await app.GotAsync(1, "tags", "3 v1");
        await app.GotAsync(1, "sha", "1 mine");
        await app.GotAsync(1, "short", "1");
        await app.GotAsync(1, "ref", "2");
        await app.FailedAsync(1, "missing", "Trying again in 0.001s (2 of 2)");
        await app.FailedAsync(1, "format", "is sha1");

        app.TryPush("--delete", "v1");
        app.Git("rm", "-r", "--quiet", ".mynah");
        app.Push(Case("tags", "tags: true", History));
        await app.GotAsync(2, "tags", "4");
    }

    [Fact]
    public async Task Submodules_FetchedOverriddenOrFollowed()
    {
        await using var server = await TestServer.StartAsync();
        var upstream = new Upstream(server.Folder["upstream"]);
        await using var host = await WebHost.StartAsync(upstream);
        await server.RestartAsync(options => options with { GitHosts = [host.Authority] });
        server.StartAgent();
        var inner = upstream.CommitLarge("inner", "big", "large");
        upstream.Commit("lib", ("file", "0"));
        Upstream.Link(upstream.PathOf("lib"), "inner", "../inner.git", inner);
        var recorded = upstream.Commit("lib", ("file", "recorded"));
        Tool.Git(upstream.Root, "clone", "--quiet", "lib.git", "fork.git");
        upstream.Commit("lib", ("file", "newest"));
        var app = server.Checkout();
        Upstream.Link(app.Path, "deps/lib", $"{host.Url}/lib.git", recorded);

        const string Show = "cat deps/lib/file; echo; git -C deps/lib rev-list --count HEAD";
        string Override(string url) => $"submodule-overrides: {{deps/lib: '{url}'}}";
        app.Push(
            Case("plain", "", $"{Show}; cat deps/lib/inner/big; git submodule status --recursive | grep '^[-+]'"),
            Case("history", "submodule-partial: false", Show),
            Case("follow", "submodule-update-remote: true", Show),
            Case("off", "recursive: false", "ls deps/lib"),
            Case("other", Override($"{host.Url}/fork.git"), "git -C deps/lib remote get-url origin"),
            Case("file", Override($"file://{upstream.PathOf("lib")}")),
            Case("path", $"remote: '{upstream.PathOf("lib")}', ref: main"),
            Case("private", Override($"http://localhost:{new Uri(host.Url).Port}/lib.git")));

        await app.GotAsync(1, "plain", "recorded 1 large");
        await app.GotAsync(1, "history", "recorded 2");
        await app.GotAsync(1, "follow", "newest 1");
        await app.GotAsync(1, "off", "");
        await app.GotAsync(1, "other", $"{host.Url}/fork.git");
        await app.FailedAsync(1, "file", "submodule deps/lib: the address is not an http");
        await app.FailedAsync(1, "path", "remote: the address is not an http");
        await app.FailedAsync(1, "private", "not on the public internet");

        host.Requests.Clear();
        app.Git("rm", "-r", "--quiet", ".mynah");
        app.Push(Case("plain", "", "cat deps/lib/inner/big"));
        await app.GotAsync(2, "plain", "large");
        Assert.Empty(host.Requests);
    }

    [Fact]
    public async Task HostHasItsOwnCertificate_TrustedOnlyAsTheConfigSays()
    {
        await using var server = await TestServer.StartAsync();
        var upstream = new Upstream(server.Folder["upstream"]);
        upstream.CommitLarge("lib", "big", "large");
        await using var host = await WebHost.StartAsync(upstream, isSecure: true);
        await using var plain = await WebHost.StartAsync(upstream);
        plain.Certificate = host.Certificate;
        await server.RestartAsync(options => options with { GitHosts = [host.Authority, plain.Authority] });
        server.StartAgent();
        var app = server.Checkout();
        var outside = server.Folder.Write("ca.pem", host.Certificate);
        File.CreateSymbolicLink($"{app.Path}/link.pem", outside);

        var from = $"remote: '{host.Url}/lib.git', sha: '{upstream.Git("lib", "rev-parse", "HEAD")}'";
        app.Push(
            ("certs/ca.pem", host.Certificate),
            Case("skip", $"{from}, skip-verify: true", "cat big"),
            Case("path", $"{from}, custom-ssl-path: ./certs/ca.pem", "cat big"),
            Case("url", $"{from}, custom-ssl-url: '{plain.Url}/ca.pem'", "cat big"),
            Case("link", $"{from}, custom-ssl-path: link.pem"));
        await app.GotAsync(1, "skip", "large");
        await app.GotAsync(1, "path", "large");
        await app.GotAsync(1, "url", "large");
        await app.FailedAsync(1, "link", "must be a file of the commit");

        // What those fetched is in the agent's mirrors by now, and must not serve a clone that checks properly.
        app.Git("rm", "-r", "--quiet", ".mynah");
        app.Push(Case("host", $"{from}, custom-ssl-path: '{outside}'")).Has("reads no file of the agent's");
        await app.FailedAsync(2, "host", "certificate");
    }

    [Fact]
    public async Task SshKeyFromASecret_ClonesAndReachesNoStep()
    {
        await using var server = await TestServer.StartAsync();
        var upstream = new Upstream(server.Folder["upstream"]);
        await using var web = await WebHost.StartAsync(upstream);
        web.Login = "lfs:ticket";
        using var ssh = await Daemon.StartSshAsync(upstream, server.Folder["ssh"]);
        var authenticate = server.Folder.Write("ssh/git-lfs-authenticate", $$"""
            #!/bin/sh
            echo '{"href": "{{web.Url}}/lib.git/info/lfs",
              "header": {"Authorization": "{{WebHost.Basic(web.Login)}}"} }'
            """);
        Tool.Run("/", "chmod", "+x", authenticate);
        var older = upstream.CommitLarge("lib", "big", "large");
        upstream.Commit("lib");
        server.StartAgent();
        var app = server.Checkout();
        app.Push();
        await server.Admin.PatchAsync(await app.RouteAsync(), """{"trusted": {"network": true}}""");
        var secret = new JsonObject { ["name"] = "key", ["value"] = ssh.Key, ["events"] = new JsonArray("push") };
        secret["images"] = new JsonArray("woodpeckerci/plugin-git");
        await server.Admin.PostAsync(await app.RouteAsync("/secrets"), secret.ToJsonString());

        var from = $"use-ssh: true, remote-ssh: '{ssh.Url}lib.git', sha: '{older}'";
        var keyed = $"{from}, ssh-key: {{from_secret: key}}";
        app.Push(
            Case("key", $"{keyed}, ssh-host-key: '{ssh.KnownHost}'", "cat big; grep -rl OPENSSH .; env | grep OPENSSH"),
            Case("stranger", $"{keyed}, ssh-host-key: '{ssh.WrongKnownHost}'"),
            Case("path", $"{from}, ssh-key: '{server.Folder["ssh/user"]}'"));

        await app.GotAsync(1, "key", "large");
        await app.FailedAsync(1, "stranger", "Host key verification failed");
        await app.FailedAsync(1, "path", "Permission denied");
    }
}
