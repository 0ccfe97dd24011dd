using System.Security.Cryptography;
using System.Text;
using Mynah.Server.Git;
using Mynah.Server.Tests.Triggers.Remotes;

namespace Mynah.Server.Tests.Triggers.Pushes;

using Directory = System.IO.Directory;

public sealed class LfsServerTests
{
    [Fact]
    public async Task FirstPushHasLargeFiles_GitLfsAndAgentsGetThemBack()
    {
        Tool.Require("git-lfs");
        await using var server = await TestServer.StartAsync();
        server.StartAgent();
        var app = server.Checkout();
        app.Git("lfs", "install", "--local");
        var content = RandomNumberGenerator.GetHexString(2_000_000);
        app.Push(
            (".gitattributes", "*.bin filter=lfs -text\n"),
            ("big.bin", content),
            (".mynah/with.yaml", "steps: {a: {image: sh, commands: ['test $(wc -c <big.bin) = 2000000']}}"),
            (".mynah/without.yaml", """
                clone: {git: {image: woodpeckerci/plugin-git, settings: {lfs: false}}}
                steps: {b: {image: sh, commands: [grep sha256 big.bin]}}
                """));

        await app.AwaitAsync(1, "success");
        Directory.Delete($"{app.Path}/.git/lfs", recursive: true);
        File.Delete($"{app.Path}/big.bin");
        app.Git("checkout", "big.bin");
        Assert.Equal(content, Tool.Run(app.Path, "cat", "big.bin"));
        var folder = server.Service<GitStore>().PathOf(await app.IdAsync());
        Assert.Single(Directory.GetFiles($"{folder}/lfs", "*", SearchOption.AllDirectories));

        // Knowing an object's name does not get it for another repository.
        var other = server.Checkout("acme/other");
        other.Commit((".gitattributes", "*.bin filter=lfs\n"), (".mynah.yaml", Upstream.Config));
        var pointer = app.Git("rev-parse", "HEAD:big.bin");
        other.Git("fetch", "--quiet", app.Path);
        other.Git("update-index", "--add", "--cacheinfo", $"100644,{pointer},big.bin");
        other.Git("commit", "--quiet", "--message", "Only the pointer");
        other.TryPush("--no-verify", "main");
        await other.AwaitAsync(1, "failure");
        (await other.LogAsync(1, "clone")).Has("answered 404 for the LFS object");
    }

    [Fact]
    public async Task UploadIsWrongOrTooLarge_Refused()
    {
        await using var server = await TestServer.StartAsync(options => options with { MaxPushBytes = 1000 });
        const string Objects = "/git/acme/app.git/info/lfs/objects/";
        var id = Convert.ToHexStringLower(SHA256.HashData("right"u8));
        async Task<Reply> BatchAsync(ApiCaller caller, string operation, string oid, int size = 5)
        {
            using var request = caller.Request("POST", Objects + "batch");
            var body = $$"""{"operation": "{{operation}}", "objects": [{"oid": "{{oid}}", "size": {{size}}}]}""";
            request.Content = new StringContent(body, Encoding.UTF8, "application/vnd.git-lfs+json");
            using var reply = await ApiCaller.Http.SendAsync(request);
            return new Reply(reply.StatusCode, await reply.Content.ReadAsStringAsync(), reply.Headers);
        }

        (await BatchAsync(server.Anonymous, "upload", id)).Is(HttpStatusCode.Unauthorized, "\"message\"");
        (await BatchAsync(server.Admin, "erase", id)).Is(HttpStatusCode.UnprocessableEntity, "operation");
        (await BatchAsync(server.Admin, "upload", "../config")).Is(HttpStatusCode.OK, "needs a SHA-256");
        (await BatchAsync(server.Admin, "upload", id, size: 1001)).Is(HttpStatusCode.OK, "limit of 1000 bytes");
        (await server.Admin.SendAsync("PUT", Objects + id, new string('x', 1001)))
            .Is(HttpStatusCode.RequestEntityTooLarge);
        (await server.Admin.SendAsync("PUT", Objects + id, "wrong")).Is(HttpStatusCode.UnprocessableEntity, "SHA-256");
        (await BatchAsync(server.Admin, "download", id)).Is(HttpStatusCode.OK, "no such object");

        (await server.Admin.SendAsync("PUT", Objects + id, "right")).Is(HttpStatusCode.OK);
        (await BatchAsync(server.Admin, "upload", id)).Text.Lacks("actions");
        (await server.Admin.SendAsync("GET", Objects + id)).Is(HttpStatusCode.OK, "right");
        (await server.Anonymous.SendAsync("GET", Objects + id)).Is(HttpStatusCode.Unauthorized);
    }
}
