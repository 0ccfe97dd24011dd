namespace Mynah.Server.Artifacts;

/// <summary>Writes the table <c>artifacts</c>, which holds at most one archive for each step.</summary>
internal static class ArtifactStore
{
    /// <summary>The name prefix of cache blobs. Caches have no database rows.</summary>
    public const string CacheRoot = "caches/";

    /// <summary>
    /// Returns the step's blob, which is an earlier one if the upload was a retry. Returns null if the step has none
    /// and its workflow is not running.
    /// </summary>
    public static Task<string?> AddAsync(Transaction transaction, long workflow, long step, string blob, long bytes) =>
        transaction.Db.ExecuteScalarAsync<string?>(
            """
            INSERT INTO artifacts (step_id, blob_name, bytes, created)
            SELECT @step, @blob, @bytes, @Now FROM workflows WHERE id = @workflow AND status = 'running'
            ON CONFLICT (step_id) DO NOTHING;
            SELECT blob_name FROM artifacts WHERE step_id = @step
            """,
            new { step, blob, bytes, transaction.Now, workflow });

    /// <summary>The copy shares the original's blob.</summary>
    public static Task CopyAsync(Transaction transaction, long fromStep, long toStep) => transaction.Db.ExecuteAsync(
        "INSERT INTO artifacts SELECT @toStep, blob_name, bytes, created FROM artifacts WHERE step_id = @fromStep",
        new { fromStep, toStep });

    public static async Task DeleteAllAsync(Transaction transaction, long pipeline)
    {
        var blobs = await transaction.Db.QueryAsync<string>(
            """
            DELETE FROM artifacts WHERE step_id IN (
              SELECT steps.id FROM steps JOIN workflows ON workflows.id = workflow_id WHERE pipeline_id = @pipeline)
            RETURNING blob_name
            """,
            new { pipeline });
        await DiscardedBlobs.AddAsync(transaction, blobs);
    }
}
