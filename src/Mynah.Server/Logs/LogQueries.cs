namespace Mynah.Server.Logs;

/// <summary>A length or position in a log, in bytes and line ends.</summary>
internal sealed record LogExtent(long Bytes, long LineEnds);

internal static class LogQueries
{
    public static async Task<LogExtent> LogExtentAsync(this DbConnection db, long step) =>
        await db.QueryFirstOrDefaultAsync<LogExtent>(
            """
            SELECT start_byte + bytes AS bytes, start_line + line_ends AS line_ends FROM log_chunks
            WHERE step_id = @step ORDER BY start_byte DESC LIMIT 1
            """,
            new { step })
        ?? new LogExtent(0, 0);

    /// <summary>
    /// Appends a chunk, or drops it if past the limit. The agent should have stopped the step by then.
    /// </summary>
    public static async Task AppendLogAsync(this Transaction transaction, long step, LogChunk chunk, long maxBytes)
    {
        var extent = await transaction.Db.LogExtentAsync(step);
        if (chunk.Bytes == 0 || extent.Bytes + chunk.Bytes > maxBytes)
        {
            return;
        }

        await transaction.Db.ExecuteAsync(
            """
            INSERT INTO log_chunks (step_id, start_byte, bytes, start_line, line_ends, data)
            VALUES (@step, @startByte, @Bytes, @startLine, @LineEnds, @data)
            """,
            new
            {
                step,
                startByte = extent.Bytes,
                chunk.Bytes,
                startLine = extent.LineEnds,
                chunk.LineEnds,
                data = Blob.Of(chunk.Data),
            });
        transaction.Notify(Topic.Log, step);
        if (extent.Bytes / LogRoller.BlobBytes != (extent.Bytes + chunk.Bytes) / LogRoller.BlobBytes)
        {
            transaction.Notify(Topic.LogTail);
        }
    }

    /// <summary>Returns the chunk that contains the offset, and some of the following chunks.</summary>
    public static async Task<List<ChunkRow>> ChunksFromAsync(DbConnection db, long step, long offset) =>
    [
        .. await db.QueryAsync<ChunkRow>(
            """
            SELECT * FROM log_chunks
            WHERE step_id = @step AND start_byte + bytes > @offset AND start_byte >= (
              SELECT COALESCE(MAX(start_byte), 0) FROM log_chunks WHERE step_id = @step AND start_byte <= @offset)
            ORDER BY start_byte LIMIT 32
            """,
            new { step, offset }),
    ];

    public static async Task<bool> NamesLogBlobAsync(this DbConnection db, long step, string name) =>
        await db.ExecuteScalarAsync<long>(
            "SELECT COUNT(*) FROM log_chunks WHERE step_id = @step AND blob_name = @name",
            new { step, name }) > 0;

    /// <summary>Returns a position at or before the start of a line.</summary>
    public static async Task<LogExtent> PlaceBeforeLineAsync(DbConnection db, long step, long line) =>
        await db.QueryFirstOrDefaultAsync<LogExtent>(
            """
            SELECT start_byte AS bytes, start_line AS line_ends FROM log_chunks
            WHERE step_id = @step AND start_line < @line ORDER BY start_byte DESC LIMIT 1
            """,
            new { step, line })
        ?? new LogExtent(0, 0);

    /// <summary>The copy shares the original's blobs.</summary>
    public static Task CopyAsync(Transaction transaction, long fromStep, long toStep) => transaction.Db.ExecuteAsync(
        """
        INSERT INTO log_chunks
        SELECT @toStep, start_byte, bytes, start_line, line_ends, data, blob_name FROM log_chunks
        WHERE step_id = @fromStep
        """,
        new { fromStep, toStep });

    public static async Task DeleteAsync(Transaction transaction, long step)
    {
        var blobs = await transaction.Db.QueryAsync<string>(
            "DELETE FROM log_chunks WHERE step_id = @step RETURNING COALESCE(blob_name, '')",
            new { step });
        await DiscardedBlobs.AddAsync(transaction, blobs.Where(name => name.Length > 0));
    }
}
