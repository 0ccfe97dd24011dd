using Mynah.Agent.Journals;
using Mynah.Protocol.Agents;

namespace Mynah.Agent.Jobs;

/// <summary>A workflow from its offer until the server has closed it.</summary>
internal sealed class ActiveJob(long id, string lease)
{
    private readonly TaskCompletionSource _cancelled = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public long Id => id;

    public string Lease => lease;

    /// <summary>Set until it starts. One that an earlier process started has only its journal.</summary>
    public Job? Offer { get; set; }

    /// <summary>Set from the moment that it may be claimed.</summary>
    public JournalFile? Journal { get; set; }

    public Task Cancelled => _cancelled.Task;

    public void Cancel() => _cancelled.TrySetResult();
}
