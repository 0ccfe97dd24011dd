using ZstdSharp;

namespace Mynah.Server.Logs;

/// <summary>
/// Moves logs from the database to blobs. Chunks go to the database first, where they are durable and readable at once.
/// When a step ends or has written enough, its chunks are merged into one blob.
/// </summary>
internal sealed class LogRoller(JobServices services, Database database, IBlobStore blobs, ILogger<LogRoller> log)
    : BackgroundJob(services, Topic.LogTail)
{
    public const long BlobBytes = 1 << 20;

    private const int MaxRows = 1000;

    private static readonly TimeSpan Rest = TimeSpan.FromMinutes(1);

    // Damaged logs are skipped until the next restart, so that they do not block other logs.
    private readonly HashSet<long> _damaged = [];

    public override async Task<TimeSpan> RunOnceAsync(CancellationToken cancel)
    {
        var due = (await database.ReadAsync(db => db.QueryAsync<long>(
            """
            SELECT step_id FROM log_chunks JOIN steps ON steps.id = step_id WHERE blob_name IS NULL
            GROUP BY step_id HAVING MAX(steps.finished) IS NOT NULL OR SUM(bytes) >= @size OR COUNT(*) >= @rows
            """,
            new { size = BlobBytes, rows = MaxRows }))).Except(_damaged).ToList();
        foreach (var step in due)
        {
            try
            {
                await RollAsync(step, cancel);
            }
            catch (ZstdException error)
            {
                log.Failed($"rolling the log of step {step}", error);
                _damaged.Add(step);
            }
        }

        return due.Count > 0 ? TimeSpan.Zero : Rest;
    }

    private async Task RollAsync(long step, CancellationToken cancel)
    {
        var rows = (await database.ReadAsync(db => db.QueryAsync<ChunkRow>(
            """
            SELECT * FROM log_chunks WHERE step_id = @step AND blob_name IS NULL AND start_byte < @size + (
              SELECT MIN(start_byte) FROM log_chunks WHERE step_id = @step AND blob_name IS NULL)
            ORDER BY start_byte
            """,
            new { step, size = BlobBytes }))).ToList();
        if (rows is not [var first, ..])
        {
            return;
        }

        // If the server dies before a row refers to this blob, retention finds and deletes the blob.
        var chunk = LogChunk.Pack(rows.SelectMany(row => LogChunk.Unpack(row.Data!)));
        var name = $"logs/{step / 1000}/{step}-{Guid.NewGuid():N}";
        await blobs.CreateAsync(name, blob => blob.WriteAsync(chunk.Data, cancel).AsTask(), cancel);
        var isNamed = false;
        try
        {
            isNamed = await database.WriteAsync(
                LockScope.Rows,
                transaction => ReplaceAsync(transaction, step, first, chunk, name));
        }
        finally
        {
            // The row is checked, since a commit that reports a failure may have succeeded.
            if (!isNamed && !await database.ReadAsync(db => db.NamesLogBlobAsync(step, name)))
            {
                await blobs.DeleteAsync(name, CancellationToken.None);
            }
        }
    }

    /// <summary>Returns false if the rows have changed since they were read, because the log was deleted.</summary>
    private static async Task<bool> ReplaceAsync(
        Transaction transaction,
        long step,
        ChunkRow first,
        LogChunk chunk,
        string name)
    {
        var replaced = await transaction.Db.ExecuteAsync(
            """
            UPDATE log_chunks SET bytes = @Bytes, line_ends = @LineEnds, data = NULL, blob_name = @name
            WHERE step_id = @step AND start_byte = @StartByte AND data = @data
            """,
            new { step, first.StartByte, data = Blob.Of(first.Data), chunk.Bytes, chunk.LineEnds, name });
        if (replaced > 0)
        {
            await transaction.Db.ExecuteAsync(
                "DELETE FROM log_chunks WHERE step_id = @step AND start_byte > @StartByte AND start_byte < @endByte",
                new { step, first.StartByte, endByte = first.StartByte + chunk.Bytes });
        }

        return replaced > 0;
    }
}
