using System.Text.Json;
using Microsoft.Net.Http.Headers;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Logs;
using Mynah.Server.Runs.Pipelines;

namespace Mynah.Server.Runs.Logs;

internal static class LogRoutes
{
    public const string OfStep = "/api/repos/{repo_id:long}/logs/{pipeline_number}/{step_id:long}";

    // Limits how much output the server buffers for a slow client.
    private const int MaxUnflushed = 64 * 1024;

    public static void Map(IEndpointRouteBuilder routes)
    {
        var reading = routes.MapGroup("").Allow(Audience.RepositoryReaders);
        reading.MapGet(OfStep, ListAsync).Produces<List<LogEntry>>();
        reading.MapGet(OfStep + "/download", DownloadAsync).Produces<string>(contentType: "text/plain");
        reading.MapGet(OfStep + "/outline", (StepRow step, long? from, LogReader reader, CancellationToken cancel) =>
            LogSearch.OutlineAsync(step.ToLog(), from, reader, cancel));
        reading.MapGet(
            OfStep + "/search",
            (StepRow step, string? text, long? from, LogReader reader, CancellationToken cancel) =>
                LogSearch.FindAsync(step.ToLog(), text, from, reader, cancel));
        reading.MapGet("/api/stream/logs/{repo_id:long}/{pipeline_number}/{step_id:long}", FollowAsync)
            .Produces<string>(contentType: "text/event-stream");
    }

    /// <summary>
    /// Writes all lines, or <paramref name="limit"/> lines starting at line <paramref name="from"/>. A negative start
    /// counts from the end.
    /// </summary>
    private static async Task ListAsync(
        HttpContext context,
        StepRow step,
        long? from,
        int? limit,
        Database database,
        LogReader reader)
    {
        if (limit < 0)
        {
            throw Errors.Invalid("\"limit\" must be a number of lines, from 0 up");
        }

        var cursor = await reader.OpenAsync(step.Id, from ?? 0);
        var lines = (await database.ReadAsync(db => db.LogExtentAsync(step.Id))).LineEnds;
        context.Response.ContentType = "application/json; charset=utf-8";
        context.Response.Headers["X-Total-Count"] = lines.ToString(CultureInfo.InvariantCulture);

        await using var json = new Utf8JsonWriter(context.Response.BodyWriter);
        json.WriteStartArray();
        var entries = cursor.ReadAsync(step.ToLog(), context.RequestAborted);
        await foreach (var entry in entries.TakeWhile(entry => limit is null || entry.Line - cursor.FirstLine < limit))
        {
            JsonSerializer.Serialize(json, entry, ApiJson.Of<LogEntry>());
            if (context.Response.BodyWriter.UnflushedBytes > MaxUnflushed)
            {
                await context.Response.BodyWriter.FlushAsync(context.RequestAborted);
            }
        }

        json.WriteEndArray();
    }

    private static async Task DownloadAsync(
        HttpContext context,
        Repository repository,
        Pipeline pipeline,
        StepRow step,
        Database database,
        LogReader reader)
    {
        var disposition = new ContentDispositionHeaderValue("attachment");
        disposition.SetHttpFileName(
            await database.ReadAsync(db => LogFileName.OfAsync(db, repository, pipeline, step)));
        context.Response.ContentType = "text/plain; charset=utf-8";
        context.Response.Headers.ContentDisposition = disposition.ToString();
        await foreach (var piece in reader.ReadAsync(step.Id, 0, context.RequestAborted))
        {
            await context.Response.Body.WriteAsync(piece.Bytes, context.RequestAborted);
        }
    }

    /// <summary>
    /// Streams the existing lines and then each new line, until the event "eof". An event's id is the number of
    /// complete lines, so a client that sends it as <c>Last-Event-ID</c> resumes with no gap or repeat.
    /// </summary>
    private static async Task FollowAsync(
        HttpContext context,
        Pipeline pipeline,
        StepRow step,
        long? from,
        Database database,
        LogReader reader,
        Signals signals)
    {
        var lastSeen = context.Request.Headers["Last-Event-ID"];
        var first = long.TryParse(lastSeen, CultureInfo.InvariantCulture, out var last) ? last : from ?? 0;
        using var changes = signals.Subscribe(Topic.Log, step.Id);
        using var stream = new EventStream(context);
        var cursor = await reader.OpenAsync(step.Id, first);
        await stream.PingAsync();

        // The step is read before its log, so the log of a step that had ended is complete.
        while (await database.ReadAsync(db => db.FindStepAsync(pipeline.Id, step.Id)) is { } current)
        {
            await foreach (var entry in cursor.ReadAsync(current.ToLog(), stream.Ended))
            {
                stream.Add(entry, entry.IsPartial is null ? entry.Id : null);
                if (context.Response.BodyWriter.UnflushedBytes > MaxUnflushed)
                {
                    await stream.FlushAsync();
                }
            }

            if (current.Status.HasEnded())
            {
                break;
            }

            await stream.FlushAsync();
            if ((await changes.WaitAsync(stream.PingInterval, stream.Ended)).Count == 0)
            {
                await stream.PingAsync();
            }
        }

        stream.Add("eof", "eof");
        await stream.FlushAsync();
    }
}
