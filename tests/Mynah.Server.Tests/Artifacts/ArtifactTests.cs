using System.Formats.Tar;
using Mynah.Server.Artifacts;
using Mynah.Server.Platform;
using ZstdSharp;

namespace Mynah.Server.Tests.Artifacts;

public sealed class ArtifactTests
{
    private const string Page = "<script>1</script>";

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Saved_IsListedAndDownloaded_AndNeverRendered()
    {
        Tool.Require("zstd");
        await using var server = await TestServer.StartAsync();
        server.StartAgent();
        var checkout = server.Checkout();
        checkout.Push(("out/index.html", Page), ("out/grü \"ße\"", ""), (".woodpecker/site.yaml", """
            artifacts: [out]
            steps: [{name: make, image: sh, commands: [ln -s index.html out/link]}]
            """));
        await checkout.AwaitAsync(1, "success");
        var (admin, route) = (server.Admin, await checkout.RouteAsync("/pipelines/1/artifacts"));

        var artifact = Assert.Single((await admin.GetAsync(route)).AsArray())!;
        var one = $"{route}/{artifact["step_id"]}";
        using var archive = await ApiCaller.Http.SendAsync(admin.Request("GET", one), Cancel);
        var name = archive.Content.Headers.ContentDisposition!.FileName!;
        await File.WriteAllBytesAsync(server.Folder[name], await archive.Content.ReadAsByteArrayAsync(Cancel), Cancel);
        Assert.Equal($"site-{artifact["step_id"]}.tar.zst", name);
        Assert.Equal((long)artifact["size"]!, new FileInfo(server.Folder[name]).Length);
        Assert.Equal(Page, Tool.Run(server.Folder.Path, "tar", "--zstd", "-xOf", name, "out/index.html"));

        var files = (await admin.GetAsync($"{one}/files"))["files"]!.AsArray();
        Assert.Equal(
            ["out/grü \"ße\" 0 ", "out/index.html 18 ", "out/link 0 index.html"],
            files.Select(file => $"{file!["path"]} {file["size"]} {file["link"]}").Order());

        using var request = admin.Request("GET", $"{one}/file?path=out/index.html");
        using var page = await ApiCaller.Http.SendAsync(request, Cancel);
        Assert.Equal(Page, await page.Content.ReadAsStringAsync(Cancel));
        Assert.Equal("application/octet-stream", page.Content.Headers.ContentType!.MediaType);
        Assert.All([archive, page], reply =>
        {
            Assert.Equal("attachment", reply.Content.Headers.ContentDisposition!.DispositionType);
            Assert.StartsWith("sandbox", reply.Headers.GetValues("Content-Security-Policy").Single());
        });

        (string Path, int Status)[] others =
            [("out/grü \"ße\"", 200), ("out/link", 400), ("out", 400), ("../x", 404)];
        foreach (var (path, status) in others)
        {
            var reply = await admin.SendAsync("GET", $"{one}/file?path={Uri.EscapeDataString(path)}");
            Assert.Equal((path, status), (path, (int)reply.Status));
        }

        await admin.PostAsync(await checkout.RouteAsync("/pipelines/1"));
        var ofAnother = await admin.SendAsync("GET", one.Replace("/pipelines/1/", "/pipelines/2/"));
        Assert.Equal(HttpStatusCode.NotFound, ofAnother.Status);
    }

    [Fact]
    public async Task OddArchives_AreFollowedCutShortOrRefused()
    {
        using var browser = new ArchiveBrowser();
        using var linked = Pack(
            new PaxTarEntry(TarEntryType.RegularFile, "a") { DataStream = new MemoryStream(new byte[200_000]) },
            new PaxTarEntry(TarEntryType.HardLink, "b") { LinkName = "a" });
        using var many = Pack(
            [.. Enumerable.Range(0, 10_001).Select(at => new UstarTarEntry(TarEntryType.RegularFile, $"{at}"))]);
        using var longName = Pack(new PaxTarEntry(TarEntryType.RegularFile, new string('x', 100_000)));
        using var noise = new MemoryStream("this is no archive"u8.ToArray());

        Assert.Equal(2, (await browser.ListAsync(linked, Cancel)).Files.Count);
        await using (var found = await browser.FindAsync(linked, "b", Cancel))
        {
            Assert.Equal(200_000, found.Entry.Length);
        }

        var listing = await browser.ListAsync(many, Cancel);
        Assert.Equal((10_000, false), (listing.Files.Count, listing.IsComplete));
        foreach (var archive in (Stream[])[longName, noise])
        {
            var refusal = await Assert.ThrowsAsync<DomainException>(() => browser.ListAsync(archive, Cancel));
            Assert.Equal(ErrorKind.Unprocessable, refusal.Kind);
        }
    }

    private static MemoryStream Pack(params TarEntry[] entries)
    {
        var archive = new MemoryStream();
        using (var compressed = new CompressionStream(archive, leaveOpen: true))
        using (var tar = new TarWriter(compressed, leaveOpen: true))
        {
            Array.ForEach(entries, tar.WriteEntry);
        }

        archive.Position = 0;
        return archive;
    }
}
