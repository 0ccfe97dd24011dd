using System.IO.Compression;
using Microsoft.AspNetCore.Http.Features;
using Mynah.Server.Hosting;

namespace Mynah.Server.Git;

/// <summary>What the two halves of git's smart protocol share.</summary>
internal static class GitServices
{
    private static readonly string[] Settings =
    [
        $"transfer.hideRefs={GitStore.Pins}", "uploadpack.allowAnySHA1InWant=true", "uploadpack.allowFilter=true",
        "receive.denyDeleteCurrent=refuse", "receive.shallowUpdate=true", "receive.autogc=false",
        "receive.fsckObjects=true",

        // Harmless flaws that the histories of old projects have.
        "receive.fsck.zeroPaddedFilemode=ignore", "receive.fsck.badTimezone=ignore", "receive.fsck.missingEmail=ignore",
        "receive.fsck.missingSpaceBeforeDate=ignore", "receive.fsck.missingTaggerEntry=ignore",
    ];

    /// <summary>One request's worth of <c>git-upload-pack</c> or <c>git-receive-pack</c>.</summary>
    public static GitProcess Serve(this BareRepository repository, string service, params string[] arguments) =>
        repository.Git([service["git-".Length..], "--stateless-rpc", .. arguments, "."]) with { Config = Settings };

    /// <summary>Copies a request's body, unpacked, and refuses it as soon as it passes a limit.</summary>
    public static async Task SpoolAsync(HttpContext context, Stream file, long limit, string what)
    {
        context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = null;
        var body = context.Request.Body;
        await using var unpacked = context.Request.Headers.ContentEncoding.ToString() is "gzip" or "x-gzip"
            ? new GZipStream(body, CompressionMode.Decompress, leaveOpen: true)
            : null;
        try
        {
            await Bodies.CopyAsync(unpacked ?? body, file, limit, what, context.RequestAborted);
            file.Position = 0;
        }
        catch (InvalidDataException)
        {
            throw ApiException.BadRequest($"{what} is not the gzip that its Content-Encoding says");
        }
    }
}
