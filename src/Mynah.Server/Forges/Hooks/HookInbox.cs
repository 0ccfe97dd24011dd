using Mynah.Pipelines.Triggers;
using Mynah.Server.Forges.Calls;
using Mynah.Server.Forges.Links;
using Mynah.Server.Forges.Queues;
using Mynah.Server.Forges.Users;
using Mynah.Server.Runs.Creation;
using Mynah.Server.Runs.Pipelines;
using Repository = Mynah.Server.Directory.Repositories.Repository;

namespace Mynah.Server.Forges.Hooks;

/// <summary>
/// Starts the pipelines of stored hooks in order of arrival. An event is marked as done in the transaction that stores
/// its pipeline, so it gets exactly one pipeline even if the server is interrupted.
/// </summary>
internal sealed class HookInbox(
    JobServices services,
    Database database,
    ForgeSessions sessions,
    ForgeMirror mirror,
    Webhooks hooks,
    EventRequests requests,
    PipelineCreator creator) : ForgeQueueWorker(services, database, Topic.ForgeEvents, ForgeQueue.Events)
{
    // A forge may announce a commit before git can fetch it. With back-off, these retries take half a minute.
    private const int MaxMisses = 5;

    protected override async Task<bool> StepAsync(ForgeQueue queue, Repository repository, CancellationToken cancel)
    {
        var row = await Database.ReadAsync(db => db.QueryFirstOrDefaultAsync<StoredEvent>(
            """
            SELECT id, event_json, misses FROM forge_events WHERE repository_id = @Id AND event_json IS NOT NULL
            ORDER BY id LIMIT 1
            """,
            new { repository.Id }));
        if (row is null)
        {
            return false;
        }

        try
        {
            await StartAsync(queue, repository, row, cancel);
        }
        catch (Exception error) when (IsOfThisEvent(error))
        {
            if (row.Misses < MaxMisses)
            {
                await Database.WriteAsync(transaction => transaction.Db.ExecuteAsync(
                    "UPDATE forge_events SET misses = misses + 1 WHERE id = @Id",
                    new { row.Id }));
                throw;
            }

            Log.Warn($"a hook of {repository.FullName} starts nothing, unless it is delivered again: {error.Message}");
            await ForgetAsync(queue, row);
        }

        return true;
    }

    private async Task StartAsync(ForgeQueue queue, Repository repository, StoredEvent row, CancellationToken cancel)
    {
        var news = StoredJson.Read<ForgeEvent>(row.EventJson, ForgesJson.Types);
        if (news.IsImport || !news.Repository.Matches(repository))
        {
            var session = await sessions.OpenAsync(repository, cancel);
            (repository, _) = await mirror.FollowAsync(session, repository);
            await (news.IsImport && repository.IsActive ? hooks.InstallAsync(session, repository) : Task.CompletedTask);
        }

        var isWanted = news.PullRequest is not null
            ? repository.AllowPr
            : news.Kind != EventKind.Deployment || repository.AllowDeploy;
        if (!repository.IsActive || !isWanted)
        {
            await ForgetAsync(queue, row);
            return;
        }

        await mirror.UpdateAsync(repository, cancel);
        if (news.Kind is null)
        {
            await ForgetAsync(queue, row);
            return;
        }

        var request = await requests.ForAsync(repository, news, cancel);
        async Task FinishAsync(Transaction transaction)
        {
            await queue.KeepAsync(transaction);
            await transaction.Db.ExecuteAsync(
                "UPDATE forge_events SET event_json = NULL WHERE id = @Id",
                new { row.Id });
            if (request is { IsHeld: false, PullRequest: not null } && ApprovalPolicy.IsRequired(repository, news))
            {
                await Review.RememberApprovalAsync(transaction, repository.Id, request.Commit);
            }
        }

        await creator.CreateAsync(request with { InSameTransaction = FinishAsync }, cancel);
    }

    /// <summary>Deletes the event and its digest, so that a redelivery is processed again.</summary>
    private Task ForgetAsync(ForgeQueue queue, StoredEvent row) => Database.WriteAsync(async transaction =>
    {
        await queue.KeepAsync(transaction);
        await transaction.Db.ExecuteAsync(
            "DELETE FROM forge_events WHERE id = @Id AND event_json IS NOT NULL",
            new { row.Id });
    });

    /// <summary>Whether the error is specific to this event. For any other error, the whole queue backs off.</summary>
    private static bool IsOfThisEvent(Exception error) =>
        error is not (ForgeException or GitException or OperationCanceledException or DbException or IOException);

    internal sealed record StoredEvent(long Id, string EventJson, int Misses);
}
