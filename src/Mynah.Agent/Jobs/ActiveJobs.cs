using Mynah.Agent.Journals;
using Mynah.Protocol.Agents;

namespace Mynah.Agent.Jobs;

/// <summary>An agent's workflows. Each is offered, gets a slot and a journal, is claimed, runs and closes.</summary>
internal sealed class ActiveJobs(
    AgentOptions options,
    JournalFolder journals,
    JobRunner runner,
    CancellationToken abort)
    : IAsyncDisposable
{
    private readonly Lock _lock = new();
    private readonly Dictionary<long, ActiveJob> _jobs = journals.Recover().ToDictionary(job => job.Id);

    // A workflow keeps its slot until it has stopped, even if the server has already closed it.
    private readonly HashSet<ActiveJob> _occupyingSlots = [];
    private TaskCompletionSource _changed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private bool _isDraining;

    /// <summary>Completes at the next change. Read this before the other properties to miss no change.</summary>
    public Task Changed => Locked(() => _changed.Task);

    public bool IsRunning => Locked(() => _occupyingSlots.Any(job => job.Offer is null));

    public bool IsEmpty => Locked(() => _jobs.Count + _occupyingSlots.Count == 0);

    public ActiveJob? Find(long id) => Locked(() => _jobs.GetValueOrDefault(id));

    /// <summary>
    /// Returns the workflows to resume on a new connection. Drops offers without a slot, which the server has
    /// withdrawn.
    /// </summary>
    public List<ActiveJob> Resume() => Locked(() =>
    {
        DropOffers();
        return _jobs.Values.ToList();
    });

    /// <summary>Stops accepting workflows.</summary>
    public void Drain()
    {
        lock (_lock)
        {
            _isDraining = true;
            DropOffers();
        }
    }

    /// <summary>Waits for a free slot. Returns true if the workflow should then be claimed.</summary>
    public async Task<bool> AcceptAsync(Job offer, CancellationToken cancel)
    {
        var job = new ActiveJob(offer.Id, offer.Lease) { Offer = offer };
        lock (_lock)
        {
            // The server offers a workflow again after withdrawing an earlier offer.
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

    /// <summary>Starts the workflow at most once. Returns its journal, or null for an unknown workflow.</summary>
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

    /// <summary>Removes the workflow, and cancels it if it is still running.</summary>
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

    /// <summary>Cancels all running workflows. Their journals are kept for the next start.</summary>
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

    /// <summary>Returns null if no slot is free yet, and false if the workflow was dropped.</summary>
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
            // Create the journal before claiming, so that after a failure here another agent can take the workflow.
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
