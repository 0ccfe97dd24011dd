using System.Text.Json;
using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Git;

namespace Mynah.Server.Triggers.Pushes;

/// <summary>Git LFS's batch API and basic transfer. Each repository keeps its objects in its own folder.</summary>
internal sealed class LfsRoutes(GitAuthorizer authorizer, GitStore store, Site site, ServerOptions options)
{
    private const int MaxObjects = 1000;

    public async Task BatchAsync(HttpContext context, Caller caller, string name)
    {
        try
        {
            var reply = await AnswerAsync(context, caller, name, await ReadAsync(context));
            await context.Response.WriteAsJsonAsync(reply, LfsJson.Default.LfsBatch, LfsJson.MediaType);
        }
        catch (DomainException refusal)
        {
            // Git LFS shows an error message only if it comes in this format.
            context.Response.StatusCode = refusal.Kind.ToStatusCode();
            var error = new LfsError(context.Response.StatusCode, refusal.Message);
            await context.Response.WriteAsJsonAsync(error, LfsJson.Default.LfsError, LfsJson.MediaType);
        }
    }

    public async Task SendAsync(HttpContext context, Caller caller, string name, string id)
    {
        var objects = store.Of((await authorizer.ToReadAsync(caller, name)).Id).LargeFiles;
        if (!LargeFileStore.IsId(id) || objects.FileOf(id) is not { Exists: true } file)
        {
            throw Errors.NotFound("such LFS object");
        }

        await TypedResults.PhysicalFile(file.FullName, "application/octet-stream", enableRangeProcessing: true)
            .ExecuteAsync(context);
    }

    public async Task ReceiveAsync(HttpContext context, Caller caller, string name, string id)
    {
        var repository = await authorizer.ToWriteAsync(caller, name) ?? throw Errors.NotFound("such repository");
        if (context.Request.ContentLength > options.MaxPushBytes)
        {
            throw Errors.TooLarge("the LFS object", options.MaxPushBytes);
        }

        Bodies.SetLimit(context, null);
        await store.EnsureAsync(repository.Id, context.RequestAborted);
        try
        {
            await store.Of(repository.Id).LargeFiles
                .AddAsync(id, context.Request.Body, options.MaxPushBytes, context.RequestAborted);
        }
        catch (GitException error)
        {
            throw Errors.Unprocessable(error.Message);
        }
    }

    private static async Task<LfsBatch> ReadAsync(HttpContext context)
    {
        if (context.Request.ContentType?.StartsWith(LfsJson.MediaType, StringComparison.Ordinal) != true)
        {
            throw new DomainException(
                ErrorKind.UnsupportedFormat,
                $"the Content-Type must be {LfsJson.MediaType}");
        }

        try
        {
            var body = context.Request.Body;
            return await JsonSerializer.DeserializeAsync(body, LfsJson.Default.LfsBatch, context.RequestAborted) switch
            {
                not { Operation: "download" or "upload" } =>
                    throw Errors.Unprocessable("operation must be download or upload"),
                { Objects: null or { Count: > MaxObjects } } =>
                    throw Errors.Unprocessable($"objects must be a list of at most {MaxObjects}"),
                { HashAlgo: not (null or "sha256") } => throw Errors.Conflict("hash_algo must be sha256"),
                { Transfers: [_, ..] transfers } when !transfers.Contains("basic") =>
                    throw Errors.Unprocessable("transfers must include basic"),
                var batch => batch,
            };
        }
        catch (JsonException error)
        {
            throw Errors.Unprocessable($"the body is not the JSON expected, at {error.Path}");
        }
    }

    private async Task<LfsBatch> AnswerAsync(HttpContext context, Caller caller, string name, LfsBatch batch)
    {
        // Git LFS uploads before git pushes, so an upload may have to create the repository.
        var isUpload = batch.Operation == "upload";
        var repository = isUpload
            ? await authorizer.ToWriteAsync(caller, name) ?? await authorizer.CreateAsync(caller, name)
            : await authorizer.ToReadAsync(caller, name);

        // The client sends its credentials only to the host in its remote URL.
        var root = options.PublicUrl is null ? $"{context.Request.Scheme}://{context.Request.Host}" : site.Url;
        var objects = $"{root}/git/{repository.FullName}.git/info/lfs/objects/";
        return new LfsBatch
        {
            Transfer = "basic",
            HashAlgo = "sha256",
            Objects = [.. batch.Objects!.Select(asked => Answer(repository, asked, isUpload, objects))],
        };
    }

    private LfsObject Answer(Repository repository, LfsObject? asked, bool isUpload, string objectsUrl)
    {
        var answer = new LfsObject(asked?.Oid, asked?.Size ?? 0);
        LfsObject Fail(int status, string why) => answer with { Error = new LfsError(status, why) };

        if (!LargeFileStore.IsId(answer.Oid) || answer.Size < 0)
        {
            return Fail(StatusCodes.Status422UnprocessableEntity, "an object needs a SHA-256 as its oid, and a size");
        }

        var link = new LfsAction(objectsUrl + answer.Oid);
        return (isUpload, store.Of(repository.Id).LargeFiles.FileOf(answer.Oid!).Exists) switch
        {
            (false, true) => answer with { Actions = new LfsActions(Download: link) },
            (false, false) => Fail(StatusCodes.Status404NotFound, "there is no such object in the repository"),
            (true, true) => answer,
            _ when answer.Size > options.MaxPushBytes => Fail(
                StatusCodes.Status422UnprocessableEntity,
                $"the object is larger than the limit of {options.MaxPushBytes} bytes"),
            _ => answer with { Actions = new LfsActions(Upload: link) },
        };
    }
}
