using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Git;

namespace Mynah.Server.Triggers.Pushes;

/// <summary>Receives a push, and starts its pipelines before responding.</summary>
internal sealed class PushReceiver(
    GitAuthorizer authorizer,
    GitStore store,
    RefWatcher watcher,
    Signals signals,
    DataFolder folder,
    ServerOptions options,
    ILogger<PushReceiver> log)
{
    // Git reads the response only after sending everything, so up to this many excess bytes are read and discarded.
    private const long MaxDiscardedBytes = 4L << 30;

    /// <summary>Returns the report for git. If the repository is null, it is created.</summary>
    public async Task<byte[]> ReceiveAsync(GitRequest request, Caller caller, Repository? repository, string name)
    {
        try
        {
            return await TakeInAsync(request, caller, repository, name);
        }
        catch (Exception error) when (Database.IsFull(error))
        {
            // Git would show only the number of an HTTP error, so the message goes into the report.
            log.Failed($"A push to {name}", error);
            var rest = request.Body;
            await Bodies.CopyAsync(rest, Stream.Null, MaxDiscardedBytes, "the rest of it", request.Aborted);
            return PacketLines.Fatal(ServerLog.DiskIsFull);
        }
    }

    private async Task<byte[]> TakeInAsync(GitRequest request, Caller caller, Repository? repository, string name)
    {
        // The push is spooled first, so that a slow uploader does not hold the repository lock.
        var cancel = request.Aborted;
        await using var push = folder.CreateScratchFile();
        try
        {
            await request.SpoolAsync(push, options.MaxPushBytes, "the push");
        }
        catch (DomainException tooLarge) when (tooLarge.Kind == ErrorKind.TooLarge)
        {
            if (await PushCommands.ReadAsync(push, cancel) is not { Refs.Count: > 0 } refused)
            {
                throw;
            }

            await Bodies.CopyAsync(request.Body, Stream.Null, MaxDiscardedBytes, "the rest of it", cancel);
            return refused.Reject(tooLarge.Message);
        }

        var commands = await PushCommands.ReadAsync(push, cancel);
        if (commands.Refs.Count == 0)
        {
            // Before a large push, git sends an empty one to check its authorization.
            var isProbe = push.Length <= PacketLines.Flush.Length;
            return isProbe ? [] : throw Errors.Invalid("the push names no ref");
        }

        repository ??= await authorizer.CreateAsync(caller, name);
        await store.EnsureAsync(repository.Id, cancel);
        using var locked = await store.LockAsync(repository.Id, cancel);

        // This runs under the repository lock, so that the pushes of one chain are counted one after another.
        var pusher = await authorizer.IdentifyAsync(caller, commands);
        if (pusher.Refusal is { } refusal)
        {
            return commands.Reject(refusal);
        }

        // A crashed server may have left a ref without its pipeline, and this push may be about to move that ref.
        if (folder.IsShared && repository.Source == SourceKind.Hosted
            && (await watcher.CatchUpAsync(repository.Id, sender: "", cancel)).IsBlocked)
        {
            return commands.Reject("an earlier push still waits for the server's database; try again");
        }

        // From here on, the work continues even if the client disconnects.
        var report = await StoreAsync(repository, commands, push);
        return repository.Source == SourceKind.Hosted
            ? PacketLines.WithMessages(report, await StartPipelinesAsync(repository, pusher))
            : report;
    }

    private async Task<byte[]> StoreAsync(Repository repository, PushCommands commands, Stream push)
    {
        var stored = store.Of(repository.Id);
        await stored.AdoptFormatAsync(commands.ObjectFormat, CancellationToken.None);
        store.MarkWritten(repository.Id);
        using var report = new MemoryStream();
        try
        {
            await (stored.Serve(SmartHttpRoutes.Push) with { Input = push }).RunAsync(report, CancellationToken.None);
            return report.ToArray();
        }
        catch (GitException error) when (error.InnerException is null)
        {
            log.Warn($"A push to {repository.FullName} failed: {error.Message}");
            return commands.Reject(error.Message.Split('\n')[^1]);
        }
    }

    /// <summary>Git has already stored the push, so an error here must not fail the push.</summary>
    private async Task<IReadOnlyList<string>> StartPipelinesAsync(Repository repository, Pusher pusher)
    {
        CatchUp caughtUp;
        try
        {
            caughtUp = await watcher.CatchUpAsync(repository.Id, pusher, CancellationToken.None);
        }
        catch (Exception error)
        {
            log.Failed($"Starting the pipelines of {repository.FullName}", error);
            var why = Database.IsFull(error) ? "the server's disk is full" : "the server's log says why";
            var note = $"the push is stored, but its pipelines cannot start yet; {why}";
            caughtUp = new CatchUp([note], IsComplete: false);
        }

        if (!caughtUp.IsComplete)
        {
            signals.Publish(new Notice(Topic.PendingPush));
        }

        return caughtUp.Notes;
    }
}
