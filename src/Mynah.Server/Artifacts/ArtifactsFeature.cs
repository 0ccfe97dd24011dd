using Microsoft.AspNetCore.Http.HttpResults;
using Mynah.Protocol.Api;
using Mynah.Server.Access;
using Mynah.Server.Data;
using Mynah.Server.Hosting;
using Mynah.Server.Pipelines;
using Mynah.Storage;

namespace Mynah.Server.Artifacts;

/// <summary>Artifacts as users list and download them.</summary>
internal sealed class ArtifactsFeature : Feature
{
    private const string Many = PipelinesFeature.One + "/artifacts";
    private const string One = Many + "/{step_id:long}";
    private const string Archive = "application/zstd";
    private const string Bytes = "application/octet-stream";

    public override void AddServices(IServiceCollection services) => services.AddSingleton<ArchiveBrowser>();

    public override void MapRoutes(IEndpointRouteBuilder routes)
    {
        var readers = routes.MapGroup("").Allow(Audience.RepositoryReaders);
        readers.MapGet(Many, ListAsync);
        readers.MapGet(One, DownloadAsync).Produces<Stream>(contentType: Archive);
        readers.MapGet(One + "/files", ListFilesAsync);
        readers.MapGet(One + "/file", DownloadFileAsync).Produces<Stream>(contentType: Bytes);
    }

    private static async Task<List<ArtifactInfo>> ListAsync(Pipeline pipeline, Database database) =>
        [.. (await database.ReadAsync(db => Artifact.OfPipelineAsync(db, pipeline.Id))).Select(row => row.ToInfo())];

    private static async Task<FileStreamHttpResult> DownloadAsync(
        HttpContext context,
        Artifact artifact,
        IBlobStore blobs)
    {
        var archive = await artifact.OpenAsync(blobs, context.RequestAborted);
        KeepFromRendering(context.Response);
        return TypedResults.Stream(
            archive,
            Archive,
            artifact.ToInfo().FileName,
            DateTimeOffset.FromUnixTimeMilliseconds(artifact.Created),
            enableRangeProcessing: true);
    }

    private static async Task<ArtifactContents> ListFilesAsync(
        Artifact artifact,
        IBlobStore blobs,
        ArchiveBrowser browser,
        CancellationToken cancel)
    {
        await using var archive = await artifact.OpenAsync(blobs, cancel);
        return await browser.ListAsync(archive, cancel);
    }

    private static async Task DownloadFileAsync(
        HttpContext context,
        Artifact artifact,
        string path,
        IBlobStore blobs,
        ArchiveBrowser browser)
    {
        await using var archive = await artifact.OpenAsync(blobs, context.RequestAborted);
        await using var file = await browser.FindAsync(archive, path, context.RequestAborted);
        KeepFromRendering(context.Response);
        context.Response.ContentLength = file.Entry.Length;
        var name = path[(path.LastIndexOf('/') + 1)..];
        await TypedResults.Stream(file.Entry.DataStream ?? Stream.Null, Bytes, name).ExecuteAsync(context);
    }

    /// <summary>A step chose these bytes. Even a browser that ignored "attachment" would run none of them.</summary>
    private static void KeepFromRendering(HttpResponse response)
    {
        response.Headers.ContentSecurityPolicy = "sandbox; default-src 'none'";
        response.Headers.CacheControl = "private, no-cache";
    }
}
