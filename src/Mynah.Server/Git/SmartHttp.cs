using System.IO.Compression;
using Microsoft.AspNetCore.Http.Features;
using Mynah.Protocol.Api;
using Mynah.Server.Access;
using Mynah.Server.Data;
using Mynah.Server.Hosting;
using Mynah.Server.Repositories;

namespace Mynah.Server.Git;

/// <summary>Git's smart HTTP protocol, for the repositories that are hosted here.</summary>
internal sealed class SmartHttp(
    Database database,
    Guard guard,
    GitStore store,
    RepositoryCreator creator,
    RefWatcher watcher,
    DataFolder folder,
    ServerOptions options)
{
    private const string Fetch = "upload-pack";
    private const string Push = "receive-pack";

    // Stands in for a repository that a push is about to create. No real one has this id.
    private const long Blank = 0;
    private const long MaxFetchRequestBytes = 16 << 20;

    private static readonly string[] Settings =
    [
        $"transfer.hideRefs={GitStore.Pins}", "uploadpack.allowAnySHA1InWant=true", "uploadpack.allowFilter=true",
        "receive.fsckObjects=true", "receive.fsck.zeroPaddedFilemode=ignore", "receive.fsck.badTimezone=ignore",
        "receive.denyDeleteCurrent=refuse", "receive.autogc=false",
    ];

    /// <param name="context">The request.</param>
    /// <param name="caller">Who sent it.</param>
    /// <param name="path">All after <c>/git/</c>.</param>
    public async Task HandleAsync(HttpContext context, Caller caller, string path)
    {
        var isPost = HttpMethods.IsPost(context.Request.Method);
        var service = (isPost ? path[(path.LastIndexOf('/') + 1)..] : context.Request.Query["service"].ToString()) switch
        {
            "git-" + Fetch => Fetch,
            "git-" + Push => Push,
            _ => throw ApiException.NotFound("such route; only git's smart protocol is served"),
        };
        var ending = isPost ? $"/git-{service}" : "/info/refs";
        var name = path.EndsWith(ending, StringComparison.Ordinal) ? path[..^ending.Length] : throw ApiException.NotFound("such route");
        name = name.EndsWith(".git", StringComparison.Ordinal) ? name[..^".git".Length] : name;

        // Git sends its credentials only after it has been asked for them.
        context.Response.Headers.WWWAuthenticate = caller == Caller.Nobody ? "Basic realm=\"Mynah\"" : null;
        context.Response.Headers.CacheControl = "no-cache";
        var repository = await AdmitAsync(caller, name, service);
        context.Response.ContentType = $"application/x-git-{service}-{(isPost ? "result" : "advertisement")}";
        await store.EnsureAsync(repository?.Id ?? Blank, context.RequestAborted);
        await (!isPost ? AdvertiseAsync(context, repository, service)
            : service == Fetch ? SendAsync(context, repository!)
            : ReceiveAsync(context, caller, repository, name));
    }

    /// <summary>Null for a push to a repository that the caller may create.</summary>
    private async Task<Repository?> AdmitAsync(Caller caller, string name, string service)
    {
        var repository = await database.ReadAsync(db => db.FindRepositoryAsync(name));
        if (service == Fetch)
        {
            var isOwnSource = repository is not null && caller.Workflow?.RepositoryId == repository.Id;
            return isOwnSource ? repository : await guard.RequireAsync(caller, repository, Role.Read);
        }

        if (repository is null)
        {
            await (caller.User is null ? throw ApiException.Unauthorized() : database.ReadAsync(db => RepositoryCreator.CheckAsync(db, caller, name)));
            return null;
        }

        return await guard.RequireAsync(caller, repository, Role.Write) is { Source: not SourceKind.Remote }
            ? repository
            : throw ApiException.Forbidden($"{repository.FullName} is a mirror; push to {repository.RemoteUrl}");
    }

    private async Task AdvertiseAsync(HttpContext context, Repository? repository, string service)
    {
        var git = Serve(context, repository?.Id ?? Blank, service, "--advertise-refs");
        if (service == Push || git.Variables.Count == 0)
        {
            await context.Response.Body.WriteAsync((byte[])[.. PacketLines.Of($"# service=git-{service}\n"), .. PacketLines.Flush]);
        }

        await git.RunAsync(context.Response.Body, context.RequestAborted);
    }

    private async Task SendAsync(HttpContext context, Repository repository)
    {
        await using var request = await SpoolAsync(context, MaxFetchRequestBytes, "the request");
        await (Serve(context, repository.Id, Fetch) with { Input = request }).RunAsync(context.Response.Body, context.RequestAborted);
    }

    private async Task ReceiveAsync(HttpContext context, Caller caller, Repository? repository, string name)
    {
        // It is taken in whole first, so that a slow uploader does not hold the repository's turn.
        await using var pack = await SpoolAsync(context, options.MaxPushBytes, "the push");
        if (pack.Length <= PacketLines.Flush.Length)
        {
            // Before a large push, git asks whether it will be let in.
            return;
        }

        repository ??= await CreateAsync(caller, name);
        await store.EnsureAsync(repository.Id, context.RequestAborted);
        using var turn = await store.TakeTurnAsync(repository.Id, context.RequestAborted);

        // From here on the pusher's leaving stops nothing.
        using var report = new MemoryStream();
        await (Serve(context, repository.Id, Push) with { Input = pack }).RunAsync(report, CancellationToken.None);
        var notes = repository.Source == SourceKind.Hosted ? await watcher.CatchUpAsync(repository.Id, caller.Name, CancellationToken.None) : [];
        await context.Response.Body.WriteAsync(PacketLines.WithMessages(report.ToArray(), notes));
    }

    /// <summary>Of several first pushes at once, one creates it; the others then need the right to write to it.</summary>
    private async Task<Repository> CreateAsync(Caller caller, string name)
    {
        await database.WriteAsync(async transaction =>
            await transaction.Db.FindRepositoryAsync(name) ?? await creator.CreateAsync(transaction, caller, name, SourceKind.Hosted));
        return (await AdmitAsync(caller, name, Push))!;
    }

    private GitProcess Serve(HttpContext context, long repository, string service, params string[] arguments) =>
        store.Git(repository, [service, "--stateless-rpc", .. arguments, "."]) with
        {
            Config = Settings,
            Variables = service == Fetch && context.Request.Headers["Git-Protocol"] == "version=2" ? [("GIT_PROTOCOL", "version=2")] : [],
        };

    private async Task<FileStream> SpoolAsync(HttpContext context, long limit, string what)
    {
        context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = null;
        var body = context.Request.Body;
        await using var content = context.Request.Headers.ContentEncoding == "gzip" ? new GZipStream(body, CompressionMode.Decompress) : body;
        var file = folder.CreateScratchFile();
        try
        {
            await Bodies.CopyAsync(content, file, limit, what, context.RequestAborted);
            file.Position = 0;
            return file;
        }
        catch
        {
            await file.DisposeAsync();
            throw;
        }
    }
}
