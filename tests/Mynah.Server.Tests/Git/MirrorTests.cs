using Microsoft.Extensions.Time.Testing;
using Mynah.Agent.Mirrors;
using Mynah.Server.Tests.Triggers.Remotes;
using static Mynah.Server.Tests.Git.Clones;

namespace Mynah.Server.Tests.Git;

using Directory = System.IO.Directory;

public sealed class MirrorTests
{
    [Fact]
    public async Task MirrorWasLeftLockedOrDamaged_NextCloneWorks()
    {
        await using var server = await TestServer.StartAsync();
        server.StartAgent(options => options with { DataFolder = server.Folder["agent"] });
        var app = server.Checkout();
        app.Push(("file", "1"), Case("it", "attempts: 0", "cat file"));
        await app.GotAsync(1, "it", "1");
        var mirror = Directory.GetDirectories(server.Folder["agent/mirrors"]).Single();

        var tip = app.Commit(("file", "2"));
        Tool.Run(mirror, "touch", "shallow.lock", $"refs/mynah/{tip[..2]}.lock", "objects/pack/tmp_pack_x", "mark");
        app.TryPush("main");
        await app.GotAsync(2, "it", "2");
        Assert.Equal((true, false), (File.Exists($"{mirror}/mark"), File.Exists($"{mirror}/objects/pack/tmp_pack_x")));

        Directory.Delete($"{mirror}/objects/pack", recursive: true);
        app.Push(("file", "3"));
        await app.GotAsync(3, "it", "3");
    }

    [Fact]
    public async Task ServerRestartsDuringAClone_WaitedFor()
    {
        await using var server = await TestServer.StartAsync();
        var upstream = new Upstream(server.Folder["upstream"]);
        await using var host = await WebHost.StartAsync(upstream);
        await server.RestartAsync(options => options with { GitHosts = [host.Authority] });
        server.StartAgent(options => options with { DataFolder = server.Folder["agent"] });
        var (lib, app) = (server.Checkout("acme/lib"), server.Checkout());
        lib.Push(("file", "shared"));
        await server.Admin.PatchAsync(await lib.RouteAsync(), """{"visibility": "public"}""");

        // The first submodule's host holds the clone until the server is gone, and the second is on that server.
        var (isHeld, isStopped) = (new TaskCompletionSource(), new TaskCompletionSource());
        host.Intercept = async _ =>
        {
            isHeld.TrySetResult();
            await isStopped.Task;
            return false;
        };
        Upstream.Link(app.Path, "a", $"{host.Url}/gate.git", upstream.Commit("gate"));
        Upstream.Link(app.Path, "b", "../lib.git", lib.Git("rev-parse", "HEAD"));
        app.Push(Case("it", "attempts: 0", "cat b/file"));
        await isHeld.Task;
        await server.StopAsync();
        isStopped.SetResult();
        await Eventually.TrueAsync(() =>
            Tool.Try(server.Folder["agent"], "grep", "-rq", "Waiting for the", "journals").ExitCode == 0);
        await server.RestartAsync();

        await app.GotAsync(1, "it", "shared");
    }

    [Fact]
    public async Task MirrorIsLongUnused_EvictedUnlessHeld()
    {
        using var folder = new TemporaryFolder();
        var clock = new FakeTimeProvider(DateTimeOffset.UtcNow);
        var store = new MirrorStore(folder.Path, clock);
        var mirrors = new[] { store.Acquire(["old"]), store.Acquire(["held"]), store.Acquire(["used"]) };
        foreach (var mirror in mirrors)
        {
            await mirror.Repository.EnsureAsync("sha1", TestContext.Current.CancellationToken);
        }

        var large = folder.Write(mirrors[2].Repository.LargeFiles.FileOf(new string('a', 64)).FullName, "");
        store.Release(mirrors[0]);
        clock.Advance(TimeSpan.FromDays(15));
        store.Release(mirrors[2]);

        Assert.Equal([false, true, true], mirrors.Select(mirror => mirror.Repository.Exists));
        Assert.False(File.Exists(large));
    }
}
