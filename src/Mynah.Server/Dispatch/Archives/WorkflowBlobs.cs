using Mynah.Protocol.Agents;
using Mynah.Server.Artifacts;
using Mynah.Server.Directory.Access;
using Mynah.Server.Runs.Artifacts;
using Mynah.Server.Runs.Pipelines;

namespace Mynah.Server.Dispatch.Archives;

/// <summary>
/// The caches and artifacts that one running workflow may access, under the names that its agent uses. The server maps
/// those names to blobs, never the agent.
/// </summary>
internal sealed partial class WorkflowBlobs(
    HeldWorkflow workflow,
    Pipeline pipeline,
    Database database,
    IBlobStore blobs)
{
    private const string CacheRoot = ArtifactStore.CacheRoot;

    private const string Caches = $"{CacheRoot}{AgentRoutes.CacheScope}/";
    private const string Artifacts = $"artifacts/{AgentRoutes.ArtifactScope}/";
    private const int MaxKeyLength = 255;

    /// <summary>
    /// Caches are saved to the first folder and read from all. A pull request reads the branches' caches but saves to
    /// its own folder. A direct run has its own repository.
    /// </summary>
    private string[] CacheFolders => pipeline.IsFork || pipeline.ReadTrigger().PullRequest is not null
        ? [$"{CacheRoot}{pipeline.RepositoryId}/pull-{Tokens.Hash(pipeline.Ref)[..16]}/", Shared]
        : [Shared];

    private string Shared => $"{CacheRoot}{pipeline.RepositoryId}/shared/";

    public async Task<List<BlobListing>> ListAsync(string prefix, CancellationToken cancel)
    {
        var found = new List<BlobListing>();
        var start = prefix.StartsWith(Caches, StringComparison.Ordinal) ? KeyOf(prefix) : null;
        foreach (var folder in start is null ? [] : CacheFolders)
        {
            found.AddRange((await blobs.ListAsync(folder + start, cancel))
                .Select(blob => new BlobListing(Caches + blob.Name[folder.Length..], blob.Size, blob.Created)));
        }

        return [.. found.DistinctBy(blob => blob.Name)];
    }

    public async Task<Stream?> OpenAsync(string name, CancellationToken cancel)
    {
        if (ArtifactOf(name) is var (position, step))
        {
            var inherited = await InheritedAsync();
            var artifact = inherited.Find(one => one.Archive.Workflow == position && one.Archive.Step == step)
                ?? throw Errors.Forbidden("a workflow reads only the artifacts of those that it depends on");
            return await blobs.OpenAsync(artifact.BlobName, cancel);
        }

        Stream? cache = null;
        foreach (var folder in CacheFolders)
        {
            cache ??= await blobs.OpenAsync(folder + KeyOf(name), cancel);
        }

        return cache;
    }

    /// <summary>Returns false if the name is taken.</summary>
    /// <param name="name">The name that the agent uses.</param>
    /// <param name="write">Writes the content, and returns its length.</param>
    /// <param name="cancel">Cancels the upload; nothing is stored then.</param>
    public async Task<bool> CreateAsync(string name, Func<Stream, Task<long>> write, CancellationToken cancel)
    {
        if (ArtifactOf(name) is not var (position, stepPosition))
        {
            return await blobs.CreateAsync(CacheFolders[0] + KeyOf(name), write, cancel);
        }

        var step = await database.ReadAsync(db => db.ExecuteScalarAsync<long?>(
            """
            SELECT steps.id FROM steps JOIN workflows ON workflows.id = workflow_id
            WHERE workflow_id = @Id AND workflows.position = @position AND steps.position = @stepPosition
            """,
            new { workflow.Id, position, stepPosition }))
            ?? throw Errors.Forbidden("a workflow saves only its own artifacts");
        var stored = $"artifacts/{step / 1000}/{step}-{Guid.NewGuid():N}";
        var bytes = 0L;
        await blobs.CreateAsync(stored, async blob => bytes = await write(blob), cancel);

        // The lease may have expired during a long upload, and an upload whose response was lost is sent again.
        var kept = await database.WriteAsync(transaction =>
            ArtifactStore.AddAsync(transaction, workflow.Id, step, stored, bytes));
        if (kept != stored)
        {
            await blobs.DeleteAsync(stored, CancellationToken.None);
        }

        return kept is not null;
    }

    /// <summary>Deletes a damaged cache, but only from the folder that the workflow writes to.</summary>
    public Task DeleteAsync(string name, CancellationToken cancel) =>
        blobs.DeleteAsync(CacheFolders[0] + KeyOf(name), cancel);

    private async Task<List<InheritedArtifact>> InheritedAsync()
    {
        try
        {
            return await database.ReadAsync(async db => await db.FindWorkflowAsync(workflow.Id) is { } own
                ? await db.InheritedArtifactsAsync(pipeline, await db.OutlineAsync(pipeline), own.Position)
                : []);
        }
        catch (WorkflowException gone)
        {
            throw Errors.Conflict(gone.Message);
        }
    }

    private static string KeyOf(string name) =>
        name.StartsWith(Caches, StringComparison.Ordinal)
        && name[Caches.Length..] is { Length: > 0 and <= MaxKeyLength } and [not '.', ..] and var key
        && key.All(character => char.IsAsciiLetterOrDigit(character) || character is '%' or '-' or '_' or '.' or '~')
            ? key
            : throw Errors.Invalid("this is not the name of a cache or of artifacts");

    private static (int Workflow, int Step)? ArtifactOf(string name) =>
        name.StartsWith(Artifacts, StringComparison.Ordinal)
        && name[Artifacts.Length..].Split('-') is [var first, var second]
        && int.TryParse(first, CultureInfo.InvariantCulture, out var workflow)
        && int.TryParse(second, CultureInfo.InvariantCulture, out var step)
            ? (workflow, step)
            : null;
}
