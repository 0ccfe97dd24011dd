using System.Runtime.CompilerServices;
using Mynah.Server.Data;
using Mynah.Storage;

namespace Mynah.Server.Logs;

/// <summary>Reads logs from where they are stored, a chunk at a time. No reader ever holds a writer up.</summary>
internal sealed class LogReader(Database database, IBlobStore blobs)
{
    /// <summary>A cursor before a line, which is numbered from 0.</summary>
    public async Task<LogCursor> OpenAsync(long step, long line) =>
        new(this, await database.ReadAsync(db => db.PlaceBeforeLineAsync(step, line)), line);

    /// <summary>All that is stored by now, from a byte offset on.</summary>
    public async IAsyncEnumerable<LogPiece> ReadAsync(
        long step,
        long offset,
        [EnumeratorCancellation] CancellationToken cancel)
    {
        while (await database.ReadAsync(db => db.ChunksFromAsync(step, offset)) is [_, ..] rows)
        {
            foreach (var row in rows)
            {
                // Chunks may have been merged since the offset was noted, so it can lie within one.
                var skip = offset - row.StartByte;
                foreach (var piece in LogChunk.Unpack(row.Data ?? await LoadAsync(row.BlobName!, cancel)))
                {
                    if (skip < piece.Bytes.Length)
                    {
                        yield return piece with { Bytes = piece.Bytes[(int)Math.Max(skip, 0)..] };
                    }

                    skip -= piece.Bytes.Length;
                }

                offset = row.EndByte;
            }
        }
    }

    private async Task<byte[]> LoadAsync(string name, CancellationToken cancel)
    {
        await using var blob = await blobs.OpenAsync(name, cancel)
            ?? throw new FileNotFoundException($"the blob {name} is missing");
        var data = new byte[blob.Length];
        await blob.ReadExactlyAsync(data, cancel);
        return data;
    }
}
