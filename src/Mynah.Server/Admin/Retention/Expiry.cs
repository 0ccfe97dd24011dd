using Mynah.Server.Git;
using Mynah.Server.Runs.Pipelines;

namespace Mynah.Server.Admin.Retention;

/// <summary>Deletes the pipelines, logs and artifacts that are past their retention period.</summary>
internal sealed class Expiry(JobServices services, Database database, GitStore store, ServerOptions options)
    : BackgroundJob(services)
{
    // Batches are small, because builds cannot write to the database while a batch is deleted.
    private const int Batch = 10;

    private static readonly TimeSpan BetweenBatches = TimeSpan.FromMilliseconds(100);

    public override async Task<TimeSpan> RunOnceAsync(CancellationToken cancel)
    {
        var keep = options.Retention;
        bool[] isMoreDue =
        [
            await ExpireAsync(keep.Pipelines, OldPipelinesAsync, ExpirePipelineAsync),
            await ExpireAsync(keep.Logs, OldLogsAsync, PipelineCleanup.ExpireLogsAsync),
            await ExpireAsync(keep.Artifacts, OldArtifactsAsync, PipelineCleanup.ExpireArtifactsAsync),
        ];
        return isMoreDue.Contains(true) ? BetweenBatches : TimeSpan.FromHours(1);
    }

    /// <summary>Expires one batch, and returns whether there may be more. Unfinished pipelines never expire.</summary>
    private async Task<bool> ExpireAsync(
        TimeSpan? age,
        Func<DbConnection, long, Task<IEnumerable<long>>> find,
        Func<Transaction, long, Task> discard)
    {
        if (database.Now - (long?)age?.TotalMilliseconds is not { } cutoff)
        {
            return false;
        }

        var pipelines = (await database.ReadAsync(db => find(db, cutoff))).ToList();
        if (pipelines.Count > 0)
        {
            await database.WriteAsync(async transaction =>
            {
                foreach (var pipeline in pipelines.Distinct())
                {
                    await discard(transaction, pipeline);
                }
            });
        }

        return pipelines.Count == Batch;
    }

    /// <summary>The last push to the default branch stays, since the repository's badge shows it.</summary>
    private Task<IEnumerable<long>> OldPipelinesAsync(DbConnection db, long cutoff) => db.QueryAsync<long>(
        """
        SELECT aged.id FROM pipelines aged JOIN repositories ON repositories.id = aged.repository_id
        WHERE aged.finished < @cutoff AND aged.number <= repositories.last_number - @KeptPipelines
          AND (aged.branch <> repositories.default_branch OR aged.event <> 'push' OR EXISTS (
            SELECT 1 FROM pipelines later
            WHERE later.repository_id = aged.repository_id AND later.branch = aged.branch
              AND later.number > aged.number AND later.event = 'push'))
        ORDER BY aged.finished LIMIT @count
        """,
        new { cutoff, options.Retention.KeptPipelines, count = Batch });

    private static Task<IEnumerable<long>> OldLogsAsync(DbConnection db, long cutoff) => db.QueryAsync<long>(
        "SELECT id FROM pipelines WHERE NOT logs_expired AND finished < @cutoff ORDER BY finished LIMIT @count",
        new { cutoff, count = Batch });

    private static Task<IEnumerable<long>> OldArtifactsAsync(DbConnection db, long cutoff) => db.QueryAsync<long>(
        """
        SELECT pipeline_id FROM artifacts
        JOIN steps ON steps.id = step_id JOIN workflows ON workflows.id = workflow_id
        JOIN pipelines ON pipelines.id = pipeline_id
        WHERE artifacts.created < @cutoff AND pipelines.finished < @cutoff
        ORDER BY artifacts.created LIMIT @count
        """,
        new { cutoff, count = Batch });

    private async Task ExpirePipelineAsync(Transaction transaction, long id)
    {
        if (await PipelineCleanup.DeleteAsync(transaction, id) is { } repository)
        {
            store.MarkWritten(repository);
        }
    }
}
