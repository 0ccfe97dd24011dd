using System.Text.Json;
using Mynah.Server.Logs;

namespace Mynah.Server.Admin.Importing;

/// <summary>
/// Copies logs from Woodpecker's database or log folder. They are stored like an agent's deliveries, and the running
/// server moves them into blobs later.
/// </summary>
internal sealed class LogImport(WoodpeckerDatabase source, string? folder, ImportReport report)
{
    // Entry types above standard error are metadata about the step, not output.
    private const int StandardError = 1;

    public async Task CopyAsync(Transaction transaction, SourceRow step, long id)
    {
        var file = folder is null ? null : Path.Combine(folder, $"{step.Id}.json");
        var (pieces, size, started) = (new List<LogPiece>(), 0L, step.Time("started") ?? 0);
        await foreach (var entry in File.Exists(file) ? ReadFileAsync(file) : ReadTableAsync(step.Id))
        {
            if (entry.Kind > StandardError)
            {
                continue;
            }

            var line = entry.Data is [.., (byte)'\n'] ? entry.Data : [.. entry.Data, (byte)'\n'];
            pieces.Add(new LogPiece(started + (entry.Seconds * 1000), line));
            report.LogLines++;
            if ((size += line.Length) >= LogRoller.BlobBytes)
            {
                await FlushAsync();
            }
        }

        await FlushAsync();

        async Task FlushAsync()
        {
            if (pieces.Count > 0)
            {
                await transaction.AppendLogAsync(id, LogChunk.Pack(pieces), long.MaxValue);
            }

            (pieces, size) = ([], 0);
        }
    }

    private IAsyncEnumerable<Entry> ReadTableAsync(long step) => source
        .StreamAsync("SELECT time, type, data FROM log_entries WHERE step_id = @p0 ORDER BY line, id", step)
        .Select(row => new Entry(row.Number("time"), row.Number("type"), row.Bytes("data")));

    /// <summary>Reads a log file that has one JSON object per line, with the text in base64.</summary>
    private async IAsyncEnumerable<Entry> ReadFileAsync(string path)
    {
        var damaged = 0;
        await foreach (var line in File.ReadLinesAsync(path).Where(line => !string.IsNullOrWhiteSpace(line)))
        {
            if (Parse(line) is { } entry)
            {
                yield return entry;
            }
            else
            {
                damaged++;
            }
        }

        if (damaged > 0)
        {
            report.LeftOut.Add($"{damaged} of the lines of {path}: they are damaged");
        }
    }

    private static Entry? Parse(string line)
    {
        try
        {
            var json = JsonElement.Parse(line);
            long Number(string name) => json.TryGetProperty(name, out var member) ? member.GetInt64() : 0;

            var hasText = json.TryGetProperty("data", out var data) && data.ValueKind != JsonValueKind.Null;
            return new Entry(Number("time"), Number("type"), hasText ? data.GetBytesFromBase64() : []);
        }
        catch (Exception error) when (error is JsonException or FormatException or InvalidOperationException)
        {
            return null;
        }
    }

    private sealed record Entry(long Seconds, long Kind, byte[] Data);
}
