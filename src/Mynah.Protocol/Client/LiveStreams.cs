using System.Runtime.CompilerServices;
using Mynah.Protocol.Api;

namespace Mynah.Protocol.Client;

/// <summary>Follows a pipeline's streams to their ends, through lost connections and restarts of the server.</summary>
/// <param name="api">Its server.</param>
/// <param name="repository">Its repository's id.</param>
/// <param name="number">Its number.</param>
/// <param name="clock">For the pauses between attempts.</param>
public sealed class LiveStreams(ApiClient api, long repository, long number, TimeProvider clock)
{
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(10);

    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(2);

    /// <summary>Told once each time that the server goes away.</summary>
    public Action<ServerException> Interrupted { get; init; } = _ => { };

    /// <summary>How it stands now and after each change, until it has ended.</summary>
    public Task WatchAsync(Action<PipelineStanding> receive, CancellationToken cancel) =>
        FollowAsync(() => $"/api/stream/pipelines/{repository}/{number}", receive, Interrupted, cancel);

    public ValueTask<PipelineStanding> LookAsync(CancellationToken cancel) =>
        ReadAsync<PipelineStanding>($"/api/stream/pipelines/{repository}/{number}", () => { }, cancel)
            .FirstAsync(cancel);

    /// <summary>A step's log from its start, with every byte once and a line end after each line.</summary>
    public Task LogAsync(long step, Action<ReadOnlyMemory<byte>> receive, CancellationToken cancel)
    {
        // A stream resumes at the start of a line. Of a line so long that it comes in parts, some may have been given.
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

    /// <summary>For a request that may be repeated: it is, for as long as the server is away.</summary>
    public Task PersistAsync(Func<Task> attempt, CancellationToken cancel) =>
        PersistAsync(_ => attempt(), _ => { }, cancel);

    private Task FollowAsync<T>(
        Func<string> route,
        Action<T> receive,
        Action<ServerException> interrupted,
        CancellationToken cancel) => PersistAsync(
        async connected =>
        {
            await foreach (var item in ReadAsync<T>(route(), connected, cancel))
            {
                receive(item);
            }
        },
        interrupted,
        cancel);

    private async Task PersistAsync(
        Func<Action, Task> attempt,
        Action<ServerException> interrupted,
        CancellationToken cancel)
    {
        long? awaySince = null;
        var pause = FirstPause;
        while (true)
        {
            try
            {
                await attempt(() => (awaySince, pause) = (null, FirstPause));
                return;
            }
            catch (ServerException error)
                when (error.IsTransient && (awaySince is not { } since || clock.GetElapsedTime(since) < Patience))
            {
                if (awaySince is null)
                {
                    awaySince = clock.GetTimestamp();
                    interrupted(error);
                }
            }

            await Task.Delay(pause, clock, cancel);
            pause = pause * 2 < LongestPause ? pause * 2 : LongestPause;
        }
    }

    /// <summary>
    /// Server-sent events up to "eof". The framework's parser hides comments, and those are the pings by which a dead
    /// connection is told from a quiet step.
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
