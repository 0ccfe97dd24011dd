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

    /// <summary>The agent with this id has a workflow to stop or to give up, or was changed.</summary>
    Agent,

    /// <summary>Some log has enough in the database to be rolled into a blob.</summary>
    LogTail,

    /// <summary>Blobs were put on the list of those to delete.</summary>
    DiscardedBlobs,

    /// <summary>A cron job changed.</summary>
    Schedule,

    /// <summary>A mirrored repository is due to be fetched at another time.</summary>
    Remote,

    /// <summary>A push was stored, and its pipeline could not be.</summary>
    PendingPush,

    /// <summary>A forge's hook was stored, or the stored ones are due at another time.</summary>
    ForgeEvents,

    /// <summary>A status for a forge was queued, or the queued statuses are due at another time.</summary>
    ForgeStatuses,

    /// <summary>The permissions of an account on a forge are due to be read at another time.</summary>
    ForgeAccounts,

    /// <summary>Another server has gone. No notice has this topic; all waiters are woken instead.</summary>
    Departure,
}

internal readonly record struct Notice(Topic Topic, long Id = 0);

/// <summary>Wakes waiters when the database has changed. A notice says only where to look.</summary>
internal sealed class Signals
{
    private ImmutableDictionary<(Topic, long?), ImmutableList<Subscription>> _subscriptions =
        ImmutableDictionary<(Topic, long?), ImmutableList<Subscription>>.Empty;

    /// <summary>Subscribe first and read afterwards, and no change is missed.</summary>
    /// <param name="topic">What to hear of.</param>
    /// <param name="id">Null for all of the topic.</param>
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

    /// <summary>For when notices may have been lost. Each waiter goes on as if its time had run out.</summary>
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

/// <summary>Notices of one id are merged, so a slow waiter holds nobody up and little memory.</summary>
internal sealed class Subscription(Action<Subscription> leave) : IDisposable
{
    // A timer takes no more than 49 days.
    private static readonly TimeSpan MaxWait = TimeSpan.FromDays(30);

    private readonly Lock _lock = new();
    private readonly Channel<bool> _bell = Channel.CreateBounded<bool>(1);
    private HashSet<long> _ids = [];

    /// <summary>The ids heard of since the last call; none if the time runs out first.</summary>
    public async Task<IReadOnlyCollection<long>> WaitAsync(TimeSpan timeout, CancellationToken cancel)
    {
        using var waiting = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        waiting.CancelAfter(timeout == Timeout.InfiniteTimeSpan
            ? timeout
            : TimeSpan.FromTicks(Math.Clamp(timeout.Ticks, 0, MaxWait.Ticks)));
        try
        {
            await _bell.Reader.ReadAsync(waiting.Token);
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

    public void Wake() => _bell.Writer.TryWrite(true);

    public void Dispose() => leave(this);
}
