using System.Runtime.CompilerServices;
using Mynah.Protocol.Api;

namespace Mynah.Protocol.Client;

/// <summary>
/// Follows a pipeline's streams to the end, and reconnects after lost connections and server restarts.
/// </summary>
/// <param name="api">The client for the server.</param>
/// <param name="repository">The repository's id.</param>
/// <param name="number">The pipeline's number.</param>
/// <param name="clock">Times the delays between retries.</param>
public sealed class LiveStreams(ApiClient api, long repository, long number, TimeProvider clock)
{
    public static readonly TimeSpan RetryTimeout = TimeSpan.FromMinutes(10);

    private static readonly RetryPolicy Retry = new(TimeSpan.FromMilliseconds(100), TimeSpan.FromSeconds(2));

    /// <summary>Called once each time the server becomes unreachable.</summary>
    public Action<ServerException> Interrupted { get; init; } = _ => { };

    /// <summary>Reports the pipeline's current state and each change, until the pipeline ends.</summary>
    public Task WatchAsync(Action<PipelineStanding> receive, CancellationToken cancel) =>
        FollowAsync(() => $"/api/stream/pipelines/{repository}/{number}", receive, Interrupted, cancel);

    public ValueTask<PipelineStanding> GetCurrentAsync(CancellationToken cancel) =>
        ReadAsync<PipelineStanding>($"/api/stream/pipelines/{repository}/{number}", () => { }, cancel)
            .FirstAsync(cancel);

    /// <summary>
    /// Streams a step's log from the start. Each byte arrives exactly once, and each line ends with a newline.
    /// </summary>
    public Task LogAsync(long step, Action<ReadOnlyMemory<byte>> receive, CancellationToken cancel)
    {
        // A stream resumes at the start of a line, so the parts of a long line that were already received are skipped.
        var (line, given, seen) = (0L, 0L, 0L);
        var lineEnd = "\n"u8.ToArray();

        string Resume()
        {
            seen = 0;
            return $"/api/stream/logs/{repository}/{number}/{step}?from={line}";
        }

        void Take(LogEntry entry)
        {
            receive(entry.Data.AsMemory((int)Math.Clamp(given - seen, 0, entry.Data.Length)));
            seen += entry.Data.Length;
            given = Math.Max(given, seen);
            if (entry.IsPartial is not true)
            {
                receive(lineEnd);
                (line, given, seen) = (entry.Line + 1, 0, 0);
            }
        }

        return FollowAsync<LogEntry>(Resume, Take, _ => { }, cancel);
    }

    /// <summary>Retries an idempotent request while the server is unreachable.</summary>
    public Task RetryAsync(Func<Task> attempt, CancellationToken cancel) =>
        RetryAsync(_ => attempt(), _ => { }, cancel);

    private Task FollowAsync<T>(
        Func<string> route,
        Action<T> receive,
        Action<ServerException> interrupted,
        CancellationToken cancel) => RetryAsync(
        async connected =>
        {
            await foreach (var item in ReadAsync<T>(route(), connected, cancel))
            {
                receive(item);
            }
        },
        interrupted,
        cancel);

    private async Task RetryAsync(
        Func<Action, Task> attempt,
        Action<ServerException> interrupted,
        CancellationToken cancel)
    {
        long? downSince = null;
        var failures = 0L;
        while (true)
        {
            try
            {
                await attempt(() => (downSince, failures) = (null, 0));
                return;
            }
            catch (ServerException error)
                when (error.IsTransient && (downSince is not { } since || clock.GetElapsedTime(since) < RetryTimeout))
            {
                if (downSince is null)
                {
                    downSince = clock.GetTimestamp();
                    interrupted(error);
                }
            }

            await Retry.WaitAsync(failures++, clock, cancel);
        }
    }

    /// <summary>
    /// Reads server-sent events up to "eof". The framework's parser is not used because it hides comments. The server
    /// sends its pings as comments, and only they distinguish a quiet step from a dead connection.
    /// </summary>
    private async IAsyncEnumerable<T> ReadAsync<T>(
        string route,
        Action connected,
        [EnumeratorCancellation] CancellationToken cancel)
    {
        using var reply = await api.OpenAsync(route, cancel);
        using var lines = new StreamReader(await reply.Content.ReadAsStreamAsync(cancel), bufferSize: 64 * 1024);
        connected();

        string? data = null;
        while (await api.ReadAsync(lines.ReadLineAsync, cancel) is { } line)
        {
            if (line == "event: eof")
            {
                yield break;
            }

            if (line.StartsWith("data: ", StringComparison.Ordinal))
            {
                data = line["data: ".Length..];
            }
            else if (line.Length == 0 && data is not null)
            {
                yield return api.Parse<T>(data, route);
                data = null;
            }
        }

        throw api.Lost();
    }
}
