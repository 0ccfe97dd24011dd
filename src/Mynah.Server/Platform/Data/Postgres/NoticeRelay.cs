using System.Threading.Channels;

namespace Mynah.Server.Platform.Data.Postgres;

/// <summary>
/// Carries notices between servers. They are sent in batches after their transaction, because a <c>NOTIFY</c> inside it
/// would serialise all commits. If a server dies with unsent notices, the others catch up when they see it gone.
/// </summary>
internal sealed class NoticeRelay(PostgresSource source, int server, Signals signals) : IAsyncDisposable
{
    public const string Channel = "mynah";

    // A NOTIFY payload is limited to 8,000 bytes.
    private const int PerPayload = 150;

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(5);
    private static readonly TimeSpan RetryPause = TimeSpan.FromMilliseconds(500);

    private readonly Channel<Notice> _outgoing = System.Threading.Channels.Channel.CreateUnbounded<Notice>();
    private readonly string _sender = server.ToString(CultureInfo.InvariantCulture);
    private Task? _sending;
    private volatile bool _isStopping;

    public void Start() => _sending ??= SendAllAsync();

    public void Publish(Notice notice)
    {
        signals.Publish(notice);

        // Only the server that received a log moves it to a blob. Otherwise each server would store a copy.
        if (notice.Topic != Topic.LogTail)
        {
            _outgoing.Writer.TryWrite(notice);
        }
    }

    /// <summary>Publishes another server's notices. Ignores unknown topics, which a newer server may send.</summary>
    public void Receive(string payload)
    {
        if (payload.Split(' ') is not [var sender, .. var notices] || sender == _sender)
        {
            return;
        }

        foreach (var notice in notices)
        {
            if (notice.Split(':') is [var name, var number]
                && Enum.TryParse<Topic>(name, out var topic)
                && long.TryParse(number, CultureInfo.InvariantCulture, out var id))
            {
                signals.Publish(new Notice(topic, id));
            }
        }
    }

    public async ValueTask DisposeAsync()
    {
        _isStopping = true;
        _outgoing.Writer.TryComplete();
        await (_sending ?? Task.CompletedTask);
    }

    private async Task SendAllAsync()
    {
        var waiting = new HashSet<Notice>();
        while (waiting.Count > 0 || await _outgoing.Reader.WaitToReadAsync())
        {
            while (_outgoing.Reader.TryRead(out var notice))
            {
                waiting.Add(notice);
            }

            var sending = SendAsync(waiting);
            await sending.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (sending.IsCompletedSuccessfully || _isStopping)
            {
                waiting.Clear();
            }

            await Task.Delay(waiting.Count == 0 ? Pause : RetryPause);
        }
    }

    private async Task SendAsync(HashSet<Notice> notices)
    {
        await using var db = await source.OpenAsync();
        foreach (var some in notices.Chunk(PerPayload))
        {
            var payload = string.Join(' ', some.Select(notice => $"{notice.Topic}:{notice.Id}").Prepend(_sender));
            await db.ExecuteAsync($"SELECT pg_notify('{Channel}', @payload)", new { payload });
        }
    }
}
