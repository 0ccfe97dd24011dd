using Mynah.Agent.Journals;
using Mynah.Protocol.Agents;

namespace Mynah.Agent.Jobs;

/// <summary>A workflow on this agent, from its offer until the server closes it.</summary>
internal sealed class ActiveJob(long id, string lease)
{
    private readonly TaskCompletionSource _cancelled = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public long Id => id;

    public string Lease => lease;

    /// <summary>Null once the workflow has started, or if it was recovered from an old journal.</summary>
    public Job? Offer { get; set; }

    /// <summary>Set once the workflow has a slot and may be claimed.</summary>
    public JournalFile? Journal { get; set; }

    public Task Cancelled => _cancelled.Task;

    public void Cancel() => _cancelled.TrySetResult();
}
