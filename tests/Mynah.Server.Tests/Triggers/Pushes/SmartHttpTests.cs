using System.IO.Compression;
using System.Security.Cryptography;
using Mynah.Server.Git;
using Mynah.Server.Tests.Triggers.Remotes;
using Mynah.Server.Triggers.Pushes;

namespace Mynah.Server.Tests.Triggers.Pushes;

public sealed class SmartHttpTests
{
    private static readonly (string, string) Config = (".mynah.yaml", Upstream.Config);

    [Theory]
    [InlineData(0, "sha1")]
    [InlineData(2, "sha1")]
    [InlineData(2, "sha256")]
    public async Task LargePush_ClonedBackWithThePinsHidden(int protocol, string format)
    {
        await using var server = await TestServer.StartAsync();
        var origin = server.Checkout().Git("remote", "get-url", "origin");
        var upstream = new Upstream(server.Folder["own"]);
        Tool.Git(upstream.Root, "init", "--quiet", $"--object-format={format}", "--initial-branch=trunk", "app.git");

        // Past a mebibyte, git asks first and then sends chunks.
        var tip = upstream.Commit("app", Config, ("noise", RandomNumberGenerator.GetHexString(3_000_000)));
        string[] version = ["-c", $"protocol.version={protocol}"];
        upstream.Git("app", [.. version, "push", origin, "trunk"]);
        Tool.Git(upstream.Root, [.. version, "clone", "--quiet", "--depth=1", origin, "copy.git"]);

        Assert.Equal(tip, upstream.Git("copy", "rev-parse", "HEAD"));
        Assert.Equal($"{tip}\tHEAD\n{tip}\trefs/heads/trunk", upstream.Git("app", [.. version, "ls-remote", origin]));
        Tool.Try(upstream.PathOf("app"), "git", "push", origin, $"HEAD:{GitStore.Pins}x").Errors.Has("hidden ref");
        Assert.Equal(tip, (string)(await server.Checkout().PipelineAsync(1))["commit"]!);
    }

    [Fact]
    public async Task PushPassesTheLimit_GitShowsWhy()
    {
        await using var server = await TestServer.StartAsync(options => options with { MaxPushBytes = 100_000 });
        var app = server.Checkout();
        app.Push(Config);

        foreach (var length in (int[])[400_000, 6_000_000])
        {
            app.Commit(("noise", RandomNumberGenerator.GetHexString(length)));
            var push = app.TryPush("HEAD");
            Assert.NotEqual(0, push.ExitCode);
            push.Errors.Has("HEAD -> main (the push is larger than the limit of 100000 bytes)");
        }

        Assert.Single(await app.BuiltRefsAsync(server));
    }

    [Fact]
    public async Task RequestIsPackedOrMalformed_UnpackedOrRefused()
    {
        await using var server = await TestServer.StartAsync();
        var app = server.Checkout();
        app.Push(Config);
        async Task<Reply> PostAsync(string service, byte[] body, string? encoding = null, string? type = null)
        {
            using var request = server.Admin.Request("POST", $"/git/acme/app.git/git-{service}");
            request.Content = new ByteArrayContent(body);
            request.Content.Headers.Add("Content-Type", type ?? $"application/x-git-{service}-request");
            request.Content.Headers.Add("Content-Encoding", encoding ?? "identity");
            using var reply = await ApiCaller.Http.SendAsync(request);
            return new Reply(reply.StatusCode, await reply.Content.ReadAsStringAsync(), reply.Headers);
        }

        byte[] want = [.. PacketLines.Of($"want {app.Git("rev-parse", "HEAD")}\n"), .. "00000009done\n"u8];
        (await PostAsync("upload-pack", Pack(want), "gzip")).Is(HttpStatusCode.OK, "PACK");
        (await PostAsync("upload-pack", Pack(new byte[20 << 20]), "gzip")).Is(HttpStatusCode.RequestEntityTooLarge);
        (await PostAsync("upload-pack", want, "gzip")).Is(HttpStatusCode.BadRequest, "gzip");
        (await PostAsync("upload-pack", [.. "nonsense"u8])).Is(HttpStatusCode.BadRequest, "protocol error");
        (await PostAsync("receive-pack", [.. "nonsense"u8])).Is(HttpStatusCode.BadRequest, "names no ref");
        (await PostAsync("receive-pack", want, type: "text/plain")).Is(HttpStatusCode.UnsupportedMediaType);
        (await server.Admin.SendAsync("GET", "/git/acme/app.git/config")).Is(HttpStatusCode.NotFound);
    }

    [Fact]
    public async Task CallerLacksTheRole_NeitherReadsNorWrites()
    {
        await using var server = await TestServer.StartAsync();
        var app = server.Checkout();
        app.Push(Config);
        var ada = await server.AddUserAsync("ada");
        async Task<string> StatusesAsync(ApiCaller caller, string name = "acme/app")
        {
            Reply[] replies =
            [
                await caller.SendAsync("GET", $"/git/{name}.git/info/refs?service=git-upload-pack"),
                await caller.SendAsync("GET", $"/git/{name}.git/info/refs?service=git-receive-pack"),
                await caller.SendAsync("POST", $"/git/{name}.git/git-receive-pack", ""),
                await caller.SendAsync("PUT", $"/git/{name}.git/info/lfs/objects/{new string('a', 64)}", ""),
            ];
            return string.Join(' ', replies.Select(reply => (int)reply.Status));
        }

        Assert.Equal("401 401 401 401", await StatusesAsync(server.Anonymous));
        Assert.Equal("404 404 404 404", await StatusesAsync(ada));
        Assert.Equal("404 404 404 404", await StatusesAsync(ada, "acme/missing"));
        (await ada.SendAsync("POST", "/git/acme/app.git/git-upload-pack", "")).Is(HttpStatusCode.NotFound);

        await server.Admin.PatchAsync(await app.RouteAsync(), """{"visibility": "public"}""");
        Assert.Equal("200 401 401 401", await StatusesAsync(server.Anonymous));
        Assert.Equal("200 403 403 403", await StatusesAsync(ada));
    }

    [Fact]
    public async Task PushFromAShallowClone_BuiltAndCloned()
    {
        await using var server = await TestServer.StartAsync();
        server.StartAgent();
        var upstream = new Upstream(server.Folder["own"]);
        upstream.Commit("app");
        upstream.Commit("app", (".mynah.yaml", """
            clone: {git: {image: woodpeckerci/plugin-git, settings: {depth: 0}}}
            steps: {show: {image: sh, commands: ['test $(git rev-list --count HEAD) = 2']}}
            """));
        Tool.Git(upstream.Root, "clone", "--quiet", "--depth=1", $"file://{upstream.PathOf("app")}", "cut.git");
        upstream.Commit("cut");

        var app = server.Checkout();
        upstream.Git("cut", "push", app.Git("remote", "get-url", "origin"), "main");

        await app.AwaitAsync(1, "success");
    }

    private static byte[] Pack(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var zip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            zip.Write(bytes);
        }

        return packed.ToArray();
    }
}
