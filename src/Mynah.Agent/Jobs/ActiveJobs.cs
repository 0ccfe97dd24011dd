using Mynah.Agent.Journals;
using Mynah.Protocol.Agents;

namespace Mynah.Agent.Jobs;

/// <summary>
/// The workflows that an agent holds. Each is offered, gets a place and a journal, is claimed, runs, and is closed.
/// </summary>
internal sealed class ActiveJobs(
    AgentOptions options,
    JournalFolder journals,
    JobRunner runner,
    CancellationToken abort)
    : IAsyncDisposable
{
    private readonly Lock _lock = new();
    private readonly Dictionary<long, ActiveJob> _jobs = journals.Recover().ToDictionary(job => job.Id);

    // The server counts a workflow as gone once it has closed it, but its place is taken until it has stopped.
    private readonly HashSet<ActiveJob> _occupyingSlots = [];
    private TaskCompletionSource _changed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private bool _isDraining;

    /// <summary>Ends at the next change. Take it before looking at the rest, and none is missed.</summary>
    public Task Changed => Locked(() => _changed.Task);

    public bool IsRunning => Locked(() => _occupyingSlots.Any(job => job.Offer is null));

    public bool IsEmpty => Locked(() => _jobs.Count + _occupyingSlots.Count == 0);

    public ActiveJob? Find(long id) => Locked(() => _jobs.GetValueOrDefault(id));

    /// <summary>For a new connection: the server takes back all that was offered on the last and not claimed.</summary>
    public List<ActiveJob> Resume() => Locked(() =>
    {
        DropOffers();
        return _jobs.Values.ToList();
    });

    /// <summary>From now on it gives no workflow a place.</summary>
    public void Drain()
    {
        lock (_lock)
        {
            _isDraining = true;
            DropOffers();
        }
    }

    /// <summary>Waits for a place. True if the workflow should then be claimed.</summary>
    public async Task<bool> AcceptAsync(Job offer, CancellationToken cancel)
    {
        var job = new ActiveJob(offer.Id, offer.Lease) { Offer = offer };
        lock (_lock)
        {
            // The same workflow comes again if its first offer was taken back.
            Remove(Find(offer.Id));
            if (_isDraining)
            {
                return false;
            }

            _jobs[job.Id] = job;
        }

        while (true)
        {
            var changed = Changed;
            if (TryReserveSlot(job) is { } hasSlot)
            {
                return hasSlot;
            }

            await changed.WaitAsync(cancel);
        }
    }

    /// <summary>Runs it, unless it has been started. Gives its journal; null if it is not held.</summary>
    public JournalFile? Start(long id) => Locked(() =>
    {
        var job = Find(id);
        if (job is { Offer: { } offer, Journal: not null })
        {
            job.Offer = null;
            _ = Task.Run(() => RunAsync(offer, job), CancellationToken.None);
            SignalChange();
        }

        return job?.Journal;
    });

    /// <summary>Forgets it, and stops it if it still runs.</summary>
    public void Close(long id, string lease)
    {
        lock (_lock)
        {
            Remove(Find(id) is { } job && job.Lease == lease ? job : null);
        }
    }

    public void SignalChange()
    {
        lock (_lock)
        {
            _changed.SetResult();
            _changed = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        }
    }

    /// <summary>Stops what runs. The journals stay, for the next start.</summary>
    public async ValueTask DisposeAsync()
    {
        var jobs = Locked(() => _jobs.Values.ToList());
        jobs.ForEach(job => job.Cancel());
        for (var changed = Changed; IsRunning; changed = Changed)
        {
            await changed;
        }

        jobs.ForEach(job => job.Journal?.Dispose());
    }

    /// <summary>Null if it must wait.</summary>
    private bool? TryReserveSlot(ActiveJob job) => Locked<bool?>(() =>
    {
        if (Find(job.Id) != job)
        {
            return false;
        }

        if (_occupyingSlots.Count >= options.Capacity)
        {
            return null;
        }

        try
        {
            // Before the claim, so that a workflow which cannot be recorded here is still free to go elsewhere.
            job.Journal = journals.Create(job);
            return _occupyingSlots.Add(job);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            options.Log($"{job.Offer!.Title}: not taken, since its journal cannot be made: {error.Message}");
            Remove(job);
            return false;
        }
    });

    private async Task RunAsync(Job offer, ActiveJob job)
    {
        try
        {
            await runner.RunAsync(offer, job, abort);
        }
        finally
        {
            lock (_lock)
            {
                _occupyingSlots.Remove(job);
                SignalChange();
            }
        }
    }

    private void DropOffers() => _jobs.Values.Where(job => job.Journal is null).ToList().ForEach(Remove);

    private void Remove(ActiveJob? job)
    {
        if (job is null)
        {
            return;
        }

        _jobs.Remove(job.Id);
        if (job.Offer is not null)
        {
            _occupyingSlots.Remove(job);
        }

        job.Cancel();
        job.Journal?.Delete();
        SignalChange();
    }

    private T Locked<T>(Func<T> use)
    {
        lock (_lock)
        {
            return use();
        }
    }
}
