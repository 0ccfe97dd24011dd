using Mynah.Server.Artifacts;
using Mynah.Server.Runs.Pipelines;

namespace Mynah.Server.Runs.Artifacts;

/// <summary>The routes that list and download artifacts.</summary>
internal static class ArtifactRoutes
{
    private const string Many = PipelineRoutes.One + "/artifacts";
    private const string One = Many + "/{step_id:long}";
    private const string Archive = "application/zstd";
    private const string Bytes = "application/octet-stream";

    public static void Map(IEndpointRouteBuilder routes)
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

    /// <summary>A step wrote these bytes, so the browser must not run them even if it ignores "attachment".</summary>
    private static void KeepFromRendering(HttpResponse response)
    {
        response.Headers.ContentSecurityPolicy = "sandbox; default-src 'none'";
        response.Headers.CacheControl = "private, no-cache";
    }
}

internal sealed partial record Artifact
{
    /// <summary>Binds the artifact that the step <c>{step_id}</c> saved, in the route's pipeline.</summary>
    public static async ValueTask<Artifact> BindAsync(HttpContext context)
    {
        var pipeline = await Pipeline.BindAsync(context);
        var step = long.Parse((string)context.Request.RouteValues["step_id"]!, CultureInfo.InvariantCulture);
        var database = context.RequestServices.GetRequiredService<Database>();
        var saved = await database.ReadAsync(db => OfPipelineAsync(db, pipeline.Id));
        return saved.FirstOrDefault(artifact => artifact.StepId == step)
            ?? throw Errors.NotFound("such artifact");
    }
}
