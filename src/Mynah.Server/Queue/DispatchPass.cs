using System.Data.Common;
using Mynah.Server.Agents;
using Mynah.Server.Data;
using Mynah.Server.Pipelines;

namespace Mynah.Server.Queue;

internal sealed record FreeAgent(AgentRow Row, AgentSession Session)
{
    public int Room { get; set; }
}

/// <param name="Workflow">Its row, as far as the queue needs it.</param>
/// <param name="Suited">The agents that could take it, of those that had room when the round began.</param>
internal sealed record Queued(WorkflowRow Workflow, List<FreeAgent> Suited)
{
    public (long Repository, string? Name, int Limit) Group =>
        (Workflow.RepositoryId, Workflow.ConcurrencyGroup, Workflow.ConcurrencyLimit);
}

/// <summary>
/// One pass over the queue, the oldest workflow first. When one cannot go anywhere, neither can the others of its kind,
/// and they are not even read.
/// </summary>
internal sealed class DispatchPass(List<FreeAgent> free, IEnumerable<WorkflowRow> firstOfEachKind)
{
    private const int PageSize = 200;

    private readonly PriorityQueue<WorkflowRow, long> _next = new(firstOfEachKind.Select(row => (row, row.Id)));
    private readonly Dictionary<string, List<FreeAgent>> _suited = [];

    /// <summary>One stays full for the round, or a place that falls free meanwhile would go out of turn.</summary>
    public HashSet<(long, string?, int)> FullGroups { get; } = [];

    public FreeAgent? AgentFor(Queued queued) =>
        !FullGroups.Contains(queued.Group) && queued.Suited.MaxBy(agent => agent.Room) is { Room: > 0 } freest
            ? freest
            : null;

    /// <summary>The next that have a chance, and not many more than there is room for. None at the end.</summary>
    public async Task<List<Queued>> NextPageAsync(DbConnection db)
    {
        var (page, taken) = (new List<Queued>(), new Dictionary<string, int>());
        var size = Math.Min(free.Sum(agent => agent.Room), PageSize);
        while (page.Count < size && _next.TryDequeue(out var workflow, out _))
        {
            var queued = new Queued(workflow, SuitedTo(workflow));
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
            if (await db.NextOfKindAsync(workflow) is { } next)
            {
                _next.Enqueue(next, next.Id);
            }

            var count = taken[workflow.QueueKind] = taken.GetValueOrDefault(workflow.QueueKind) + 1;
            if (count == workflow.ConcurrencyLimit || count == queued.Suited.Sum(agent => agent.Room))
            {
                break;
            }
        }

        return page;
    }

    private List<FreeAgent> SuitedTo(WorkflowRow workflow)
    {
        if (!_suited.TryGetValue(workflow.QueueKind, out var suited))
        {
            var requirements = StoredJson.Read<AgentRequirements>(workflow.DemandsJson);
            suited = free.FindAll(agent => requirements.AreMetBy(agent.Row, agent.Session.Greeting.Facts));
            _suited[workflow.QueueKind] = suited;
        }

        return suited;
    }
}
