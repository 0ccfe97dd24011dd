using Mynah.Server.Dispatch.Agents;
using Mynah.Server.Runs.Queue;

namespace Mynah.Server.Dispatch.Queue;

/// <summary>Leases queued workflows to this server's connected agents that have free capacity.</summary>
internal sealed class Dispatcher(JobServices services, Database database, ConnectedAgents agents, Leases leases)
    : BackgroundJob(services, Topic.Queue)
{
    public override async Task<TimeSpan> RunOnceAsync(CancellationToken cancel)
    {
        // Matching happens outside the transaction, so workflows that match no agent do not block other writers.
        var pass = await database.ReadAsync(BeginAsync);
        while (pass is not null && await database.ReadAsync(pass.NextPageAsync) is [_, ..] page)
        {
            // Two servers must not count the slots of one concurrency group at once.
            var scope = page.Exists(queued => queued.Workflow.ConcurrencyLimit > 0) ? LockScope.Whole : LockScope.Rows;
            var offers = await database.WriteAsync(scope, transaction => LeaseAsync(transaction, page, pass));
            offers.ForEach(offer => offer.Session.Offer(offer.Workflow, offer.Lease));
        }

        // Every change wakes the dispatcher, except the deletion of a repository's rows.
        return TimeSpan.FromSeconds(10);
    }

    /// <summary>Returns null if no agent is connected, or the queue is paused or empty.</summary>
    private async Task<DispatchPass?> BeginAsync(DbConnection db)
    {
        var sessions = agents.All;
        if (sessions.Count == 0
            || await db.IsQueuePausedAsync()
            || (await QueueQueries.FirstOfEachKindAsync(db)).ToList() is not [_, ..] firsts)
        {
            return null;
        }

        var loads = await db.LoadsAsync();
        var willing = await db.QueryAsync<AgentRow>(
            """
            SELECT id, org_id, session FROM agents WHERE session IS NOT NULL AND is_accepting AND NOT no_schedule
            ORDER BY id
            """);
        var free = willing
            .Join(sessions, row => row.Session, session => session.Id, (row, session) => new FreeAgent(row, session)
            {
                Room = session.Greeting.Facts.Capacity - loads.GetValueOrDefault(row.Id),
            })
            .Where(agent => agent.Room > 0);
        return new DispatchPass([.. free], firsts);
    }

    private async Task<List<(AgentSession Session, long Workflow, string Lease)>> LeaseAsync(
        Transaction transaction,
        List<Queued> page,
        DispatchPass pass)
    {
        var offers = new List<(AgentSession, long, string)>();
        foreach (var queued in page)
        {
            if (pass.AgentFor(queued) is not { } agent)
            {
                continue;
            }

            var lease = Tokens.New("lease");
            if (!await transaction.Db.HasRoomAsync(queued.Workflow))
            {
                pass.FullGroups.Add(queued.Group);
            }
            else if (await leases.In(transaction)
                .GrantAsync(queued.Workflow, agent.Row.Id, agent.Session.Id, Tokens.Hash(lease)))
            {
                offers.Add((agent.Session, queued.Workflow.Id, lease));
                agent.Room--;
            }
        }

        return offers;
    }
}
