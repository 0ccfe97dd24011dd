using System.Runtime.CompilerServices;

namespace Mynah.Server.Logs;

/// <summary>Reads stored logs a chunk at a time. Readers never block writers.</summary>
internal sealed class LogReader(Database database, IBlobStore blobs)
{
    /// <summary>Opens a cursor before a line, numbered from 0. A negative number counts back from the end.</summary>
    public Task<LogCursor> OpenAsync(long step, long line) => database.ReadAsync(async db =>
    {
        var first = line < 0 ? Math.Max((await db.LogExtentAsync(step)).LineEnds + line, 0) : line;
        return new LogCursor(this, await LogQueries.PlaceBeforeLineAsync(db, step, first), first);
    });

    /// <summary>Returns everything stored so far, starting at a byte offset.</summary>
    public async IAsyncEnumerable<LogPiece> ReadAsync(
        long step,
        long offset,
        [EnumeratorCancellation] CancellationToken cancel)
    {
        while (await database.ReadAsync(db => LogQueries.ChunksFromAsync(db, step, offset)) is [_, ..] rows)
        {
            foreach (var row in rows)
            {
                if ((row.Data ?? await LoadAsync(step, row.BlobName!, cancel)) is not { } data)
                {
                    yield break;
                }

                // Chunks may have been merged since the offset was recorded, so the offset can be inside a chunk.
                var skip = offset - row.StartByte;
                foreach (var piece in LogChunk.Unpack(data))
                {
                    if (skip < piece.Bytes.Length)
                    {
                        yield return piece.Skip((int)Math.Max(skip, 0));
                    }

                    skip -= piece.Bytes.Length;
                }

                offset = row.EndByte;
            }
        }
    }

    /// <summary>Returns null if the log has been deleted since its rows were read.</summary>
    private async Task<byte[]?> LoadAsync(long step, string name, CancellationToken cancel)
    {
        await using var blob = await blobs.OpenAsync(name, cancel);
        if (blob is null)
        {
            return await database.ReadAsync(db => db.NamesLogBlobAsync(step, name))
                ? throw new FileNotFoundException($"the blob {name} is missing")
                : null;
        }

        var data = new byte[blob.Length];
        await blob.ReadExactlyAsync(data, cancel);
        return data;
    }
}
