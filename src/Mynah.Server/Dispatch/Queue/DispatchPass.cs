using Mynah.Server.Dispatch.Agents;
using Mynah.Server.Runs.Pipelines;
using Mynah.Server.Runs.Queue;

namespace Mynah.Server.Dispatch.Queue;

internal sealed record FreeAgent(AgentRow Row, AgentSession Session)
{
    public int Room { get; set; }
}

/// <param name="Workflow">The workflow's row, with only the columns that the queue needs.</param>
/// <param name="Eligible">The matching agents that had free capacity when the pass began.</param>
internal sealed record Queued(WorkflowRow Workflow, List<FreeAgent> Eligible)
{
    public (long Repository, string? Name, int Limit) Group =>
        (Workflow.RepositoryId, Workflow.ConcurrencyGroup, Workflow.ConcurrencyLimit);
}

/// <summary>
/// One pass over the queue, oldest workflow first. If a workflow cannot be dispatched, the other workflows of its queue
/// kind cannot either, so they are not read.
/// </summary>
internal sealed class DispatchPass(List<FreeAgent> free, IEnumerable<WorkflowRow> firstOfEachKind)
{
    private const int PageSize = 200;

    private readonly PriorityQueue<WorkflowRow, long> _next = new(firstOfEachKind.Select(row => (row, row.Id)));
    private readonly Dictionary<string, List<FreeAgent>> _suited = [];

    /// <summary>
    /// A concurrency group that was full stays full for this pass. Otherwise a newer workflow could take a slot before
    /// an older one.
    /// </summary>
    public HashSet<(long, string?, int)> FullGroups { get; } = [];

    public FreeAgent? AgentFor(Queued queued) =>
        !FullGroups.Contains(queued.Group) && queued.Eligible.MaxBy(agent => agent.Room) is { Room: > 0 } freest
            ? freest
            : null;

    /// <summary>
    /// Returns the next dispatchable workflows, up to the agents' free capacity. Empty when the pass is done.
    /// </summary>
    public async Task<List<Queued>> NextPageAsync(DbConnection db)
    {
        var (page, taken) = (new List<Queued>(), new Dictionary<string, int>());
        var size = Math.Min(free.Sum(agent => agent.Room), PageSize);
        while (page.Count < size && _next.TryDequeue(out var workflow, out _))
        {
            var queued = new Queued(workflow, EligibleFor(workflow));
            if (AgentFor(queued) is null)
            {
                continue;
            }

            if (!await db.HasRoomAsync(workflow))
            {
                FullGroups.Add(queued.Group);
                continue;
            }

            page.Add(queued);
            if (await QueueQueries.NextOfKindAsync(db, workflow) is { } next)
            {
                _next.Enqueue(next, next.Id);
            }

            var count = taken[workflow.QueueKind] = taken.GetValueOrDefault(workflow.QueueKind) + 1;
            if (count == workflow.ConcurrencyLimit || count == queued.Eligible.Sum(agent => agent.Room))
            {
                break;
            }
        }

        return page;
    }

    private List<FreeAgent> EligibleFor(WorkflowRow workflow)
    {
        if (!_suited.TryGetValue(workflow.QueueKind, out var suited))
        {
            var requirements = workflow.ReadRequirements();
            suited = free.FindAll(agent => requirements.AreMetBy(agent.Row, agent.Session.Greeting.Facts));
            _suited[workflow.QueueKind] = suited;
        }

        return suited;
    }
}
