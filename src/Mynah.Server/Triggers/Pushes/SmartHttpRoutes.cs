using Mynah.Pipelines.Triggers;
using Mynah.Server.Directory.Access;
using Mynah.Server.Git;
using Repository = Mynah.Server.Directory.Repositories.Repository;

namespace Mynah.Server.Triggers.Pushes;

/// <summary>Git's smart HTTP protocol.</summary>
internal sealed class SmartHttpRoutes(
    GitAuthorizer authorizer,
    GitStore store,
    PushReceiver receiver,
    DataFolder folder)
{
    public const string Fetch = "git-upload-pack";
    public const string Push = "git-receive-pack";

    private const string NoRefs = "0000000000000000000000000000000000000000 capabilities^{}";
    private const long MaxFetchRequestBytes = 16 << 20;

    public async Task AdvertiseAsync(HttpContext context, Caller caller, string name, string service)
    {
        var repository = service == Fetch
            ? await authorizer.ToReadAsync(caller, name)
            : await authorizer.ToWriteAsync(caller, name);
        var stored = await OpenAsync(repository, context.RequestAborted);
        var git = stored.Serve(service, "--advertise-refs");

        // The output is buffered, so that a failure can still set the HTTP status.
        using var refs = new MemoryStream();
        if (service == Fetch && WantsVersion2(context))
        {
            git = AsVersion2(git);
        }
        else
        {
            refs.Write([.. PacketLines.Of($"# service={service}\n"), .. PacketLines.Flush]);
        }

        using var listing = new MemoryStream();
        await git.RunAsync(listing, context.RequestAborted);
        refs.Write(service == Push && KnowsSha256(context) ? OfferBothFormats(listing.ToArray()) : listing.ToArray());
        context.Response.ContentType = $"application/x-{service}-advertisement";
        await context.Response.Body.WriteAsync(refs.ToArray(), context.RequestAborted);
    }

    public async Task SendAsync(HttpContext context, Caller caller, string name)
    {
        var repository = await authorizer.ToReadAsync(caller, name);
        RequireGitClient(context, Fetch);
        await using var request = folder.CreateScratchFile();
        await BodyOf(context).SpoolAsync(request, MaxFetchRequestBytes, "the request");

        var git = (await OpenAsync(repository, context.RequestAborted)).Serve(Fetch) with { Input = request };
        git = WantsVersion2(context) ? AsVersion2(git) : git;
        context.Response.ContentType = $"application/x-{Fetch}-result";
        try
        {
            await git.RunAsync(context.Response.Body, context.RequestAborted);
        }
        catch (GitException) when (context.Response.HasStarted)
        {
            // Git has already sent the error to the client, for example that a requested commit does not exist.
        }
        catch (GitException error) when (error.InnerException is null)
        {
            throw Errors.Invalid(error.Message);
        }
    }

    public async Task ReceiveAsync(HttpContext context, Caller caller, string name)
    {
        var repository = await authorizer.ToWriteAsync(caller, name);
        RequireGitClient(context, Push);
        var report = await receiver.ReceiveAsync(BodyOf(context), caller, repository, name);
        context.Response.ContentType = $"application/x-{Push}-result";
        await context.Response.Body.WriteAsync(report, context.RequestAborted);
    }

    /// <summary>Prevents CSRF: a form on another site cannot send this content type.</summary>
    private static void RequireGitClient(HttpContext context, string service)
    {
        if (context.Request.ContentType != $"application/x-{service}-request")
        {
            throw new DomainException(
                ErrorKind.UnsupportedFormat,
                $"the Content-Type must be application/x-{service}-request");
        }
    }

    private static bool WantsVersion2(HttpContext context) =>
        context.Request.Headers["Git-Protocol"].ToString().Split(':').Contains("version=2");

    private static GitProcess AsVersion2(GitProcess git) => git with { Variables = [("GIT_PROTOCOL", "version=2")] };

    /// <summary>
    /// Offers both object formats, because an empty repository adopts the format of its first push. Git 2.39 with
    /// SHA-256 cannot read SHA-1's "no refs" line, so that line is replaced by one naming a nonexistent object.
    /// </summary>
    private static byte[] OfferBothFormats(byte[] listing)
    {
        if (PacketLines.Read(listing) is not [var only] || only.Split('\0') is not [NoRefs, var capabilities])
        {
            return listing;
        }

        var line = $"{new string('f', 40)} .have\0{capabilities} object-format=sha256\n";
        return [.. PacketLines.Of(line), .. PacketLines.Flush];
    }

    /// <summary>Git libraries report older git versions, and may not accept two object formats in one offer.</summary>
    private static bool KnowsSha256(HttpContext context) =>
        context.Request.Headers.UserAgent.ToString().Split('/', '.') is ["git", var major, var minor, ..]
        && Version.TryParse($"{major}.{minor}", out var version)
        && version >= new Version(2, 29);

    /// <summary>
    /// Opens a repository with HEAD on its default branch. A repository that a push will create is shown as empty.
    /// </summary>
    private async Task<BareRepository> OpenAsync(Repository? repository, CancellationToken cancel)
    {
        var stored = repository is null ? new(Path.Combine(folder.Scratch, "empty.git")) : store.Of(repository.Id);
        await stored.EnsureAsync("sha1", cancel);
        var head = Commit.BranchPrefix + repository?.DefaultBranch;
        if (repository is not null && await File.ReadAllTextAsync(stored.At("HEAD"), cancel) != $"ref: {head}\n")
        {
            using var locked = await store.LockAsync(repository.Id, cancel);
            await stored.Git("symbolic-ref", "HEAD", head).TryReadAsync(CancellationToken.None);
        }

        return stored;
    }

    private static GitRequest BodyOf(HttpContext context)
    {
        Bodies.SetLimit(context, null);
        var isGzip = context.Request.Headers.ContentEncoding.ToString() is "gzip" or "x-gzip";
        return new GitRequest(context.Request.Body, isGzip, context.RequestAborted);
    }
}
