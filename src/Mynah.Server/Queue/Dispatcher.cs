using Mynah.Server.Access;
using Mynah.Server.Agents;
using Mynah.Server.Data;
using Mynah.Server.Hosting;
using Mynah.Server.Pipelines;

namespace Mynah.Server.Queue;

/// <summary>Leases queued workflows to the agents that are connected to this server and have room.</summary>
internal sealed class Dispatcher(ChoreServices services, Database database, ConnectedAgents agents, Leases leases)
    : Chore(services, Topic.Queue)
{
    private const int PageSize = 200;

    public override async Task<TimeSpan> RunOnceAsync(CancellationToken cancel)
    {
        var round = new Round(await FreeAgentsAsync());
        var after = 0L;
        while (round.Free.Count > 0 && await database.ReadAsync(db => db.QueuedAsync(after, PageSize)) is [_, ..] page)
        {
            // Matching happens outside the transaction, so a queue that no agent suits holds no writer up.
            var suited = page
                .Select(workflow => new Queued(workflow, StoredJson.Read<Demands>(workflow.DemandsJson)))
                .Where(queued => round.AgentFor(queued) is not null)
                .ToList();
            if (suited.Count > 0)
            {
                // Two servers must not count the places of one concurrency group at once.
                var lane = suited.Exists(queued => queued.Workflow.ConcurrencyLimit > 0) ? Lane.Whole : Lane.Rows;
                var offers = await database.WriteAsync(lane, transaction => LeaseAsync(transaction, suited, round));
                offers.ForEach(offer => offer.Session.Offer(offer.Workflow, offer.Lease));
            }

            after = page[^1].Id;
        }

        // Every change wakes it, except that rows go with their repository.
        return TimeSpan.FromSeconds(10);
    }

    private async Task<List<FreeAgent>> FreeAgentsAsync()
    {
        var sessions = agents.All;
        if (sessions.Count == 0 || await database.ReadAsync(db => db.IsQueuePausedAsync()))
        {
            return [];
        }

        var loads = await database.ReadAsync(db => db.LoadsAsync());
        var connected = await database.ReadAsync(db => db.ConnectedAgentsAsync());
        return
        [
            .. connected
                .Where(row => row.TakesWork)
                .Join(sessions, row => row.Session, session => session.Id, (row, session) => new FreeAgent(row, session)
                {
                    Room = session.Greeting.Facts.Capacity - loads.GetValueOrDefault(row.Id),
                })
                .Where(agent => agent.Room > 0),
        ];
    }

    private async Task<List<(AgentSession Session, long Workflow, string Lease)>> LeaseAsync(
        Transaction transaction,
        List<Queued> page,
        Round round)
    {
        var offers = new List<(AgentSession, long, string)>();
        foreach (var queued in page)
        {
            if (round.AgentFor(queued) is not { } agent)
            {
                continue;
            }

            if (!await transaction.Db.HasRoomAsync(queued.Workflow))
            {
                round.FullGroups.Add(queued.Group);
            }
            else if (await TakeAsync(transaction, queued.Workflow, agent) is { } lease)
            {
                offers.Add((agent.Session, queued.Workflow.Id, lease));
                agent.Room--;
                round.Free.RemoveAll(free => free.Room == 0);
            }
        }

        return offers;
    }

    /// <summary>The lease; null if what allowed it has changed, or another server is taking it.</summary>
    private async Task<string?> TakeAsync(Transaction transaction, WorkflowRow workflow, FreeAgent agent)
    {
        var lease = Tokens.New("lease");
        var taken = await transaction.Db.ExecuteAsync(
            $"""
            UPDATE workflows SET agent_id = @agent, lease_hash = @hash, lease_end = @leaseEnd, offers = offers + 1
            WHERE id = (
                SELECT id FROM workflows WHERE id = @Id AND status = 'pending' AND lease_hash IS NULL
                {Database.SkipLocked})
              AND NOT EXISTS (SELECT 1 FROM settings WHERE name = 'queue-paused')
              AND EXISTS (
                SELECT 1 FROM agents WHERE id = @agent AND session = @Session AND is_accepting AND NOT no_schedule
                  AND (org_id IS NULL OR org_id = (SELECT org_id FROM repositories WHERE id = @RepositoryId)))
            """,
            new
            {
                workflow.Id,
                workflow.RepositoryId,
                agent = agent.Row.Id,
                agent.Row.Session,
                hash = Tokens.Hash(lease),
                leaseEnd = leases.EndFrom(transaction),
            });
        if (taken == 0)
        {
            return null;
        }

        // What it waits for has changed.
        transaction.Notify(Topic.Pipeline, workflow.PipelineId);
        return lease;
    }

    private sealed record Queued(WorkflowRow Workflow, Demands Demands)
    {
        public (long Repository, string? Name, int Limit) Group =>
            (Workflow.RepositoryId, Workflow.ConcurrencyGroup, Workflow.ConcurrencyLimit);
    }

    private sealed record FreeAgent(AgentRow Row, AgentSession Session)
    {
        public int Room { get; set; }
    }

    private sealed record Round(List<FreeAgent> Free)
    {
        /// <summary>One stays full for the round, or a place that falls free meanwhile would go out of turn.</summary>
        public HashSet<(long, string?, int)> FullGroups { get; } = [];

        public FreeAgent? AgentFor(Queued queued) => FullGroups.Contains(queued.Group)
            ? null
            : Free.Where(agent => queued.Demands.AreMetBy(agent.Row, agent.Session.Greeting.Facts))
                .MaxBy(agent => agent.Room);
    }
}
