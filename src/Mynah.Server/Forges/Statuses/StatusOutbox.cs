using Mynah.Server.Directory.Repositories;
using Mynah.Server.Forges.Calls;
using Mynah.Server.Forges.Links;
using Mynah.Server.Forges.Queues;
using Mynah.Server.Forges.Users;

namespace Mynah.Server.Forges.Statuses;

/// <summary>Sends a repository's statuses in order. A status stays in the outbox until the forge accepts it.</summary>
internal sealed class StatusOutbox(
    JobServices services,
    Database database,
    ForgeSessions sessions,
    ForgeMirror mirror,
    Site site,
    ServerOptions options) : ForgeQueueWorker(services, database, Topic.ForgeStatuses, ForgeQueue.Statuses)
{
    protected override async Task<bool> StepAsync(ForgeQueue queue, Repository repository, CancellationToken cancel)
    {
        var row = await Database.ReadAsync(db => db.QueryFirstOrDefaultAsync<StoredStatus>(
            "SELECT id, status_json FROM forge_statuses WHERE repository_id = @Id ORDER BY id LIMIT 1",
            new { repository.Id }));
        if (row is null)
        {
            return false;
        }

        try
        {
            await SendAsync(repository, StoredJson.Read<QueuedStatus>(row.StatusJson, ForgesJson.Types), cancel);
        }
        catch (ForgeException error) when (error.Fault == ForgeFault.Refused)
        {
            // Retrying a refused status would block all later statuses for ever.
            Log.Warn($"a status of {repository.FullName} is given up: {error.Message}");
        }

        await Database.WriteAsync(queue.LockScope, async transaction =>
        {
            await queue.KeepAsync(transaction);
            await transaction.Db.ExecuteAsync("DELETE FROM forge_statuses WHERE id = @Id", new { row.Id });
        });
        return true;
    }

    private async Task SendAsync(Repository repository, QueuedStatus status, CancellationToken cancel)
    {
        var session = await sessions.OpenAsync(repository, cancel);
        var url = site.PipelineUrl(repository.Id, status.Number) + (status.Pid == 0 ? "" : $"/{status.Pid}");
        Task TryAsync(Repository named) => session.Driver.SendStatusAsync(
            session.Api,
            named,
            new OutgoingStatus(status, status.ContextIn(named, options.Forges.StatusContext), url));

        try
        {
            await TryAsync(repository);
        }
        catch (ForgeException error) when (error.Fault == ForgeFault.OutOfReach)
        {
            // The repository may have moved, or the keeper may have lost access. Otherwise the forge refuses this
            // status.
            var (stored, found) = await mirror.FollowAsync(session, repository);
            if (found.Role < Role.Write)
            {
                throw;
            }

            await (stored.ForgeName != repository.ForgeName
                ? TryAsync(stored)
                : throw new ForgeException(ForgeFault.Refused, error.Message));
        }
    }

    internal sealed record StoredStatus(long Id, string StatusJson);
}
