using Mynah.Server.Data;
using Mynah.Server.Hosting;
using Mynah.Storage;

namespace Mynah.Server.Logs;

/// <summary>
/// Moves logs out of the database. A delivery is stored there first, so that it is safe and can be read at once; when
/// a step has ended or has written enough, its deliveries become one blob.
/// </summary>
internal sealed class LogRoller(ChoreServices services, Database database, IBlobStore blobs)
    : Chore(services, Topic.LogTail)
{
    public const long BlobBytes = 1 << 20;

    private const int MostRows = 1000;

    public override async Task<TimeSpan> RunOnceAsync(CancellationToken cancel)
    {
        var due = (await database.ReadAsync(db => db.QueryAsync<long>(
            """
            SELECT step_id FROM log_chunks JOIN steps ON steps.id = step_id WHERE blob_name IS NULL
            GROUP BY step_id HAVING MAX(steps.finished) IS NOT NULL OR SUM(bytes) >= @size OR COUNT(*) >= @rows
            """,
            new { size = BlobBytes, rows = MostRows }))).ToList();
        foreach (var step in due)
        {
            await RollAsync(step, cancel);
        }

        return due.Count > 0 ? TimeSpan.Zero : TimeSpan.FromMinutes(1);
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

        // A blob that no row comes to name, because the server dies here, is found and deleted by retention.
        var chunk = LogChunk.Pack(rows.SelectMany(row => LogChunk.Unpack(row.Data!)));
        var name = $"logs/{step / 1000}/{step}-{Guid.NewGuid():N}";
        await blobs.CreateAsync(name, blob => blob.WriteAsync(chunk.Data, cancel).AsTask(), cancel);
        await database.WriteAsync(transaction => transaction.Db.ExecuteAsync(
            """
            DELETE FROM log_chunks
            WHERE step_id = @step AND start_byte > @StartByte AND start_byte < @StartByte + @Bytes;
            UPDATE log_chunks SET bytes = @Bytes, line_ends = @LineEnds, data = NULL, blob_name = @name
            WHERE step_id = @step AND start_byte = @StartByte
            """,
            new { step, first.StartByte, chunk.Bytes, chunk.LineEnds, name }));
    }
}
