using Mynah.Pipelines.Lifecycle;
using Mynah.Pipelines.Scheduling;
using Mynah.Server.Runs.Pipelines;

namespace Mynah.Server.Runs.Lifecycle;

/// <summary>Records which agent holds a workflow, and until when.</summary>
/// <param name="transaction">The transaction to write in.</param>
/// <param name="length">How long a lease lasts unless it is renewed.</param>
internal sealed class WorkflowLeases(Transaction transaction, TimeSpan length)
{
    // After this many offers without a start, the workflow is assumed to be at fault, not the agents.
    private const int MaxOffers = 20;

    private long End => transaction.SteadyNow + (long)length.TotalMilliseconds;

    /// <summary>Revokes a workflow's lease. A workflow that has not started is requeued.</summary>
    public static async Task RevokeAsync(Transaction transaction, WorkflowRow workflow, string reason)
    {
        if (workflow.Status == RunState.Running)
        {
            var lost = new RunEvent.AgentLost(workflow.Position, reason);
            await PipelineRun.ApplyAsync(transaction, workflow.PipelineId, lost);
        }
        else if (workflow.Offers >= MaxOffers)
        {
            var neverStarted = $"it was handed out {MaxOffers} times, and no agent started it; their logs say why";
            var ended = new RunEvent.Ended(workflow.Position, Status.Error, neverStarted);
            await PipelineRun.ApplyAsync(transaction, workflow.PipelineId, ended);
        }
        else
        {
            await transaction.Db.ExecuteAsync(
                "UPDATE workflows SET agent_id = NULL, lease_hash = NULL, lease_end = NULL WHERE id = @Id",
                new { workflow.Id });
            transaction.Notify(Topic.Queue);
            transaction.Notify(Topic.Pipeline, workflow.PipelineId);
        }
    }

    /// <summary>Puts every workflow that was offered, and has not started, back into the queue.</summary>
    public static Task RevokeUnstartedAsync(Transaction transaction) => transaction.Db.ExecuteAsync(
        """
        UPDATE workflows SET agent_id = NULL, lease_hash = NULL, lease_end = NULL
        WHERE lease_hash IS NOT NULL AND status = 'pending'
        """);

    /// <summary>
    /// Leases a queued workflow to an agent's session. Returns false if the workflow, the queue or the agent is no
    /// longer eligible, or if another server is leasing the workflow.
    /// </summary>
    public async Task<bool> GrantAsync(WorkflowRow workflow, long agent, string session, string hash)
    {
        var granted = await transaction.Db.ExecuteAsync(
            $"""
            UPDATE workflows SET agent_id = @agent, lease_hash = @hash, lease_end = @End, offers = offers + 1
            WHERE id = (
                SELECT id FROM workflows WHERE id = @Id AND status = 'pending' AND lease_hash IS NULL
                {Database.SkipLocked})
              AND NOT EXISTS (SELECT 1 FROM settings WHERE name = 'queue-paused')
              AND EXISTS (
                SELECT 1 FROM agents WHERE id = @agent AND session = @session AND is_accepting AND NOT no_schedule
                  AND (org_id IS NULL OR org_id = (SELECT org_id FROM repositories WHERE id = @RepositoryId)))
            """,
            new { workflow.Id, workflow.RepositoryId, agent, session, hash, End });
        if (granted > 0)
        {
            // The pipeline's page shows what each workflow waits for.
            transaction.Notify(Topic.Pipeline, workflow.PipelineId);
        }

        return granted > 0;
    }

    public Task RenewAsync(long workflow) => transaction.Db.ExecuteAsync(
        "UPDATE workflows SET lease_end = @End WHERE id = @workflow",
        new { workflow, End });

    /// <summary>Renews a lease, unless its workflow was due before <paramref name="overdue"/>.</summary>
    public Task RenewUnlessOverdueAsync(string hash, long overdue) => transaction.Db.ExecuteAsync(
        $"""
        UPDATE workflows SET lease_end = @End WHERE id = (
          SELECT id FROM workflows WHERE lease_hash = @hash AND (due IS NULL OR due > @overdue)
          {Database.SkipLocked})
        """,
        new { hash, End, overdue });

    public Task RenewAllAsync() =>
        transaction.Db.ExecuteAsync("UPDATE workflows SET lease_end = @End WHERE lease_hash IS NOT NULL", new { End });

    /// <summary>Records how many bytes of its journal a workflow's agent has delivered.</summary>
    public Task RecordDeliveryAsync(long workflow, long delivered, bool renews) => transaction.Db.ExecuteAsync(
        "UPDATE workflows SET delivered = @delivered, lease_end = COALESCE(@end, lease_end) WHERE id = @workflow",
        new { workflow, delivered, end = renews ? End : (long?)null });
}
