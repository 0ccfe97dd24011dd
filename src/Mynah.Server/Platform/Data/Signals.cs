using System.Collections.Immutable;
using System.Threading.Channels;

namespace Mynah.Server.Platform.Data;

internal enum Topic
{
    /// <summary>A workflow may have become ready for an agent, or an agent for a workflow.</summary>
    Queue,

    /// <summary>The pipeline with this id, or one of its workflows or steps, changed.</summary>
    Pipeline,

    /// <summary>The log of the step with this id grew, or the step ended.</summary>
    Log,

    /// <summary>The agent with this id must stop or release a workflow, or was changed.</summary>
    Agent,

    /// <summary>A log has enough data in the database to be moved to a blob.</summary>
    LogTail,

    /// <summary>Blobs were queued for deletion.</summary>
    DiscardedBlobs,

    /// <summary>A cron job changed.</summary>
    Schedule,

    /// <summary>The next fetch time of a mirrored repository changed.</summary>
    Remote,

    /// <summary>A push was stored, but its pipeline could not be stored.</summary>
    PendingPush,

    /// <summary>A forge's webhook was stored, or the due time of stored webhooks changed.</summary>
    ForgeEvents,

    /// <summary>A status for a forge was queued, or the due time of queued statuses changed.</summary>
    ForgeStatuses,

    /// <summary>The next time to synchronise a forge account's permissions changed.</summary>
    ForgeAccounts,

    /// <summary>Another server has stopped. This topic is never published; all waiters are woken instead.</summary>
    Departure,
}

internal readonly record struct Notice(Topic Topic, long Id = 0);

/// <summary>Wakes waiters when the database has changed. A notice says only where to look.</summary>
internal sealed class Signals
{
    private ImmutableDictionary<(Topic, long?), ImmutableList<Subscription>> _subscriptions =
        ImmutableDictionary<(Topic, long?), ImmutableList<Subscription>>.Empty;

    /// <summary>Subscribes to a topic. Subscribe before reading the database, so that no change is missed.</summary>
    /// <param name="topic">The kind of change to wait for.</param>
    /// <param name="id">Null for every id in the topic.</param>
    public Subscription Subscribe(Topic topic, long? id = null)
    {
        var key = (topic, id);
        var subscription = new Subscription(self => Change(key, subscribers => subscribers.Remove(self)));
        Change(key, subscribers => subscribers.Add(subscription));
        return subscription;
    }

    public void Publish(Notice notice)
    {
        var subscriptions = _subscriptions;
        subscriptions.GetValueOrDefault((notice.Topic, notice.Id))?.ForEach(waiter => waiter.Add(notice.Id));
        subscriptions.GetValueOrDefault((notice.Topic, null))?.ForEach(waiter => waiter.Add(notice.Id));
    }

    /// <summary>Wakes every waiter as if it had timed out. Call this when notices may have been lost.</summary>
    public void WakeAll()
    {
        foreach (var waiter in _subscriptions.Values.SelectMany(waiters => waiters))
        {
            waiter.Wake();
        }
    }

    private void Change((Topic, long?) key, Func<ImmutableList<Subscription>, ImmutableList<Subscription>> change) =>
        ImmutableInterlocked.Update(ref _subscriptions, all =>
            change(all.GetValueOrDefault(key, [])) is { IsEmpty: false } left
                ? all.SetItem(key, left)
                : all.Remove(key));
}

/// <summary>Merges notices with the same id, so a slow waiter blocks nobody and uses little memory.</summary>
internal sealed class Subscription(Action<Subscription> leave) : IDisposable
{
    // Timers are limited to 49 days.
    private static readonly TimeSpan MaxWait = TimeSpan.FromDays(30);

    private readonly Lock _lock = new();
    private readonly Channel<bool> _wakeUp = Channel.CreateBounded<bool>(1);
    private HashSet<long> _ids = [];

    /// <summary>Waits for notices, and returns the ids received since the last call, or none on a timeout.</summary>
    public async Task<IReadOnlyCollection<long>> WaitAsync(TimeSpan timeout, CancellationToken cancel)
    {
        using var waiting = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        waiting.CancelAfter(timeout == Timeout.InfiniteTimeSpan
            ? timeout
            : TimeSpan.FromTicks(Math.Clamp(timeout.Ticks, 0, MaxWait.Ticks)));
        try
        {
            await _wakeUp.Reader.ReadAsync(waiting.Token);
        }
        catch (OperationCanceledException) when (!cancel.IsCancellationRequested)
        {
            return [];
        }

        lock (_lock)
        {
            (var ids, _ids) = (_ids, []);
            return ids;
        }
    }

    public void Add(long id)
    {
        lock (_lock)
        {
            _ids.Add(id);
        }

        Wake();
    }

    public void Wake() => _wakeUp.Writer.TryWrite(true);

    public void Dispose() => leave(this);
}
