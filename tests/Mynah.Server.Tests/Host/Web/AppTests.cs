using System.IO.Compression;
using System.Text.RegularExpressions;

namespace Mynah.Server.Tests.Host.Web;

public sealed partial class AppTests
{
    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public async Task PagesBelowAPath_AreTheAppUnderAStrictPolicy()
    {
        await using var server = await TestServer.StartAsync(options =>
            options with { PublicUrl = new Uri("https://ci.example/tools/ci") });

        foreach (var path in new[] { "/", "/tools/ci/login", "/repos/7/pipeline/3", "/tools/ci/admin/users" })
        {
            using var page = await ApiCaller.Http.SendAsync(server.Anonymous.Request("GET", path), Cancel);
            Assert.Contains("<base href=\"/tools/ci/\"", await page.Content.ReadAsStringAsync(Cancel));
            var policy = page.Headers.GetValues("Content-Security-Policy").Single();
            Assert.StartsWith("default-src 'none'; script-src 'self';", policy);
            Assert.DoesNotContain("unsafe", policy);
        }

        Assert.Equal(HttpStatusCode.NotFound, (await server.Anonymous.SendAsync("GET", "/api/nothing")).Status);
        Assert.Equal(HttpStatusCode.NotFound, (await server.Anonymous.SendAsync("GET", "/assets/no.js")).Status);
    }

    [Fact]
    public async Task AnAsset_ComesInTheEncodingAskedForAndMayBeKept()
    {
        await using var server = await TestServer.StartAsync();
        var script = Script().Match((await server.Anonymous.SendAsync("GET", "/")).Text);
        Assert.SkipUnless(script.Success, "the server was built without the web UI");
        var plain = (await server.Anonymous.SendAsync("GET", script.Value)).Text;
        Assert.Contains("/api/session", plain);

        foreach (var (accepted, expected) in new[] { ("gzip, br", "br"), ("gzip, br;q=0", "gzip") })
        {
            using var request = server.Anonymous.Request("GET", script.Value);
            request.Headers.Add("Accept-Encoding", accepted);
            using var reply = await ApiCaller.Http.SendAsync(request, Cancel);

            Assert.Equal([expected], reply.Content.Headers.ContentEncoding);
            Assert.Equal(TimeSpan.FromDays(365), reply.Headers.CacheControl!.MaxAge);
            var packed = await reply.Content.ReadAsStreamAsync(Cancel);
            using var text = new StreamReader(expected == "br"
                ? new BrotliStream(packed, CompressionMode.Decompress)
                : new GZipStream(packed, CompressionMode.Decompress));
            Assert.Equal(plain, await text.ReadToEndAsync(Cancel));
        }
    }

    [GeneratedRegex(@"/assets/index-[\w-]+\.js")]
    private static partial Regex Script();
}
