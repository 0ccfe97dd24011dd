using System.Data.Common;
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
    public override async Task<TimeSpan> RunOnceAsync(CancellationToken cancel)
    {
        // Matching happens outside the transaction, so a queue that no agent suits holds no writer up.
        var round = await database.ReadAsync(BeginAsync);
        while (round is not null && await database.ReadAsync(round.NextPageAsync) is [_, ..] page)
        {
            // Two servers must not count the places of one concurrency group at once.
            var lane = page.Exists(queued => queued.Workflow.ConcurrencyLimit > 0) ? Lane.Whole : Lane.Rows;
            var offers = await database.WriteAsync(lane, transaction => LeaseAsync(transaction, page, round));
            offers.ForEach(offer => offer.Session.Offer(offer.Workflow, offer.Lease));
        }

        // Every change wakes it, except that rows go with their repository.
        return TimeSpan.FromSeconds(10);
    }

    /// <summary>Null if there is plainly nothing to do.</summary>
    private async Task<Round?> BeginAsync(DbConnection db)
    {
        var sessions = agents.All;
        if (sessions.Count == 0
            || await db.IsQueuePausedAsync()
            || (await db.FirstOfEachKindAsync()).ToList() is not [_, ..] firsts)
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
        return new Round([.. free], firsts);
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
}
