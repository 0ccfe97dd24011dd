using Mynah.Server.Artifacts;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Logs;

namespace Mynah.Server.Runs.Pipelines;

/// <summary>Deletes finished pipelines, or only their logs or artifacts.</summary>
internal static class PipelineCleanup
{
    /// <summary>Returns the pipeline's repository, or null if the pipeline was deleted already.</summary>
    public static async Task<long?> DeleteAsync(Transaction transaction, long id)
    {
        await ExpireLogsAsync(transaction, id);
        await ArtifactStore.DeleteAllAsync(transaction, id);
        var repository = await transaction.Db.ExecuteScalarAsync<long?>(
            "DELETE FROM pipelines WHERE id = @id RETURNING repository_id",
            new { id });
        await RepositoryWriter.CountDiscardedAsync(transaction, repository ?? 0, 1);
        return repository;
    }

    public static async Task ExpireLogsAsync(Transaction transaction, long id)
    {
        await transaction.Db.ExecuteAsync("UPDATE pipelines SET logs_expired = TRUE WHERE id = @id", new { id });
        foreach (var step in await transaction.Db.StepsOfPipelineAsync(id))
        {
            await LogQueries.DeleteAsync(transaction, step.Id);
        }
    }

    public static async Task ExpireArtifactsAsync(Transaction transaction, long id)
    {
        await transaction.Db.ExecuteAsync("UPDATE pipelines SET artifacts_expired = TRUE WHERE id = @id", new { id });
        await ArtifactStore.DeleteAllAsync(transaction, id);
    }

    public static async Task DeleteLogAsync(Transaction transaction, long pipeline, long step)
    {
        await LogQueries.DeleteAsync(transaction, step);
        await transaction.Db.ExecuteAsync("UPDATE steps SET log_deleted = TRUE WHERE id = @step", new { step });
        transaction.Notify(Topic.Pipeline, pipeline);
    }
}
