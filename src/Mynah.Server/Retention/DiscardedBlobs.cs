using System.Data.Common;
using Mynah.Server.Data;
using Mynah.Server.Pipelines;

namespace Mynah.Server.Retention;

/// <summary>
/// Deletes rows, and leaves their blobs to the <see cref="BlobSweeper"/>: another row may share them, a backup may be
/// reading them, and the transaction may yet fail.
/// </summary>
internal static class DiscardedBlobs
{
    public static Task DiscardStepLogAsync(this Transaction transaction, long step)
    {
        transaction.Notify(Topic.DiscardedBlobs);
        return transaction.Db.ExecuteAsync(
            """
            INSERT INTO discarded_blobs (name, due)
            SELECT blob_name, @Now FROM log_chunks WHERE step_id = @step AND blob_name IS NOT NULL
            ON CONFLICT (name) DO NOTHING;
            DELETE FROM log_chunks WHERE step_id = @step
            """,
            new { step, transaction.Now });
    }

    public static async Task DiscardLogsAsync(this Transaction transaction, long pipeline)
    {
        foreach (var step in await transaction.Db.StepsOfPipelineAsync(pipeline))
        {
            await transaction.DiscardStepLogAsync(step.Id);
        }
    }

    public static Task DiscardArtifactsAsync(this Transaction transaction, long pipeline)
    {
        transaction.Notify(Topic.DiscardedBlobs);
        return transaction.Db.ExecuteAsync(
            """
            INSERT INTO discarded_blobs (name, due)
            SELECT blob_name, @Now FROM artifacts
            JOIN steps ON steps.id = step_id JOIN workflows ON workflows.id = workflow_id WHERE pipeline_id = @pipeline
            ON CONFLICT (name) DO NOTHING;
            DELETE FROM artifacts WHERE step_id IN (
              SELECT steps.id FROM steps JOIN workflows ON workflows.id = workflow_id WHERE pipeline_id = @pipeline)
            """,
            new { pipeline, transaction.Now });
    }

    /// <summary>Gives its repository, whose next repacking unpins its commit; null if it has gone already.</summary>
    public static async Task<long?> DiscardPipelineAsync(this Transaction transaction, long pipeline)
    {
        await transaction.DiscardLogsAsync(pipeline);
        await transaction.DiscardArtifactsAsync(pipeline);
        return await transaction.Db.ExecuteScalarAsync<long?>(
            """
            UPDATE repositories SET discarded_pipelines = discarded_pipelines + 1
            WHERE id = (SELECT repository_id FROM pipelines WHERE id = @pipeline);
            DELETE FROM pipelines WHERE id = @pipeline RETURNING repository_id
            """,
            new { pipeline });
    }

    /// <summary>A row comes to name a stored blob only as a copy of another. Once none does, none ever will.</summary>
    public static async Task<bool> IsBlobNamedAsync(this DbConnection db, string name) =>
        await db.ExecuteScalarAsync<long>(
            """
            SELECT (SELECT COUNT(*) FROM log_chunks WHERE blob_name = @name)
              + (SELECT COUNT(*) FROM artifacts WHERE blob_name = @name)
            """,
            new { name }) > 0;
}
