using Mynah.Server.Access;
using Mynah.Server.Agents;
using Mynah.Server.Data;
using Mynah.Server.Hosting;
using Mynah.Server.Pipelines;

namespace Mynah.Server.Queue;

/// <summary>Leases queued workflows to the agents that are connected to this server and have room.</summary>
internal sealed class Dispatcher(
    ChoreServices services,
    Database database,
    ConnectedAgents agents,
    ServerOptions options)
    : Chore(services, Topic.Queue)
{
    private const int PageSize = 200;

    public override async Task<TimeSpan> RunOnceAsync(CancellationToken cancel)
    {
        var free = await FreeAgentsAsync();
        var after = 0L;
        while (free.Count > 0 && await database.ReadAsync(db => db.QueuedAsync(after, PageSize)) is [_, ..] page)
        {
            // Matching happens outside the transaction, so a queue that no agent suits holds no writer up.
            var suited = page
                .Select(workflow => (Workflow: workflow, Demands: StoredJson.Read<Demands>(workflow.DemandsJson)))
                .Where(queued => free.Exists(agent => agent.Suits(queued.Demands)))
                .ToList();
            if (suited.Count > 0)
            {
                var offers = await database.WriteAsync(transaction => LeaseAsync(transaction, suited, free));
                offers.ForEach(offer => offer.Session.Offer(offer.Workflow, offer.Lease));
            }

            after = page[^1].Id;
        }

        // Every change wakes it. This only bounds the harm of a notice that was somehow missed.
        return TimeSpan.FromSeconds(30);
    }

    private async Task<List<FreeAgent>> FreeAgentsAsync()
    {
        var sessions = agents.All;
        if (sessions.Count == 0 || await database.ReadAsync(db => db.IsQueuePausedAsync()))
        {
            return [];
        }

        var loads = (await database.ReadAsync(db => db.HeldAsync()))
            .CountBy(workflow => workflow.AgentId ?? 0)
            .ToDictionary();
        var willing = await database.ReadAsync(db =>
            db.QueryAsync<AgentRow>("SELECT * FROM agents WHERE is_accepting AND NOT no_schedule"));
        return
        [
            .. willing
                .Join(sessions, row => row.Id, session => session.AgentId, (row, session) =>
                    new FreeAgent(row, session) { Room = session.Facts.Capacity - loads.GetValueOrDefault(row.Id) })
                .Where(agent => agent.Room > 0),
        ];
    }

    private async Task<List<(AgentSession Session, long Workflow, string Lease)>> LeaseAsync(
        Transaction transaction,
        List<(WorkflowRow Workflow, Demands Demands)> queued,
        List<FreeAgent> free)
    {
        var offers = new List<(AgentSession, long, string)>();
        foreach (var (workflow, demands) in queued)
        {
            var agent = free.Where(agent => agent.Suits(demands)).MaxBy(agent => agent.Room);
            var lease = Tokens.New("lease");
            if (agent is null
                || !await transaction.Db.HasRoomAsync(workflow)
                || !await TakeAsync(transaction, workflow, agent, lease))
            {
                continue;
            }

            offers.Add((agent.Session, workflow.Id, lease));
            if (--agent.Room == 0)
            {
                free.Remove(agent);
            }
        }

        return offers;
    }

    /// <summary>False if the workflow was cancelled, or the agent left, since they were read.</summary>
    private async Task<bool> TakeAsync(Transaction transaction, WorkflowRow workflow, FreeAgent agent, string lease) =>
        await transaction.Db.ExecuteAsync(
            """
            UPDATE workflows SET agent_id = @agent, lease_hash = @hash, lease_end = @leaseEnd
            WHERE id = @Id AND status = 'pending' AND lease_hash IS NULL
              AND EXISTS (SELECT 1 FROM agents WHERE id = @agent AND is_accepting)
            """,
            new
            {
                workflow.Id,
                agent = agent.Row.Id,
                hash = Tokens.Hash(lease),
                leaseEnd = transaction.Now + (long)options.Lease.TotalMilliseconds,
            }) == 1;

    private sealed record FreeAgent(AgentRow Row, AgentSession Session)
    {
        public int Room { get; set; }

        public bool Suits(Demands demands) => demands.AreMetBy(Row, Session.Facts);
    }
}
