using Mynah.Protocol.Agents;
using Mynah.Protocol.Api;
using Mynah.Server.Access;
using Mynah.Server.Data;
using Mynah.Server.Hosting;
using Mynah.Server.Pipelines;
using Mynah.Server.Queue;

namespace Mynah.Server.Agents;

/// <summary>
/// An agent's hold on its workflows. Each hand-out has a token of its own, and whatever an agent writes is checked
/// against it in the same transaction, so one that comes back too late changes nothing.
/// </summary>
internal sealed class Leases(Database database, ServerOptions options)
{
    public TimeSpan Length => options.Lease;

    /// <summary>Also keeps the connection alive through proxies, which drop one after a silent minute.</summary>
    public TimeSpan HeartbeatInterval => TimeSpan.FromSeconds(Math.Min(options.Lease.TotalSeconds / 4, 10));

    /// <summary>The workflow, if the lease is still its lease.</summary>
    public static async Task<WorkflowRow?> FindAsync(Transaction transaction, long workflow, string lease) =>
        await transaction.Db.FindWorkflowAsync(workflow) is { } row && row.LeaseHash == Tokens.Hash(lease) ? row : null;

    /// <summary>
    /// Only started workflows are renewed: an offer that is never claimed runs out, and goes to another agent.
    /// </summary>
    public Task RenewAsync(long agent) => database.WriteAsync(transaction => transaction.Db.ExecuteAsync(
        """
        UPDATE agents SET last_contact = @Now WHERE id = @agent;
        UPDATE workflows SET lease_end = @leaseEnd
        WHERE lease_hash IS NOT NULL AND agent_id = @agent AND status = 'running'
        """,
        new { agent, transaction.Now, leaseEnd = transaction.Now + (long)Length.TotalMilliseconds }));

    /// <summary>An agent that stops accepting gives back at once what it has not started.</summary>
    public Task SetAcceptingAsync(long agent, bool isAccepting) => database.WriteAsync(async transaction =>
    {
        await transaction.Db.ExecuteAsync(
            "UPDATE agents SET is_accepting = @isAccepting WHERE id = @agent",
            new { agent, isAccepting });
        transaction.Notify(Topic.Queue);
        foreach (var workflow in isAccepting ? [] : await transaction.Db.HeldByAsync(agent))
        {
            await (workflow.Status == RunState.Running ? Task.CompletedTask : transaction.TakeBackAsync(workflow, ""));
        }
    });

    /// <summary>Starts the workflow if it has not started. Null if it is not this agent's.</summary>
    public Task<WorkflowRow?> ClaimAsync(long agent, Claim claim) => database.WriteAsync(async transaction =>
    {
        if (claim.Lease is null
            || await FindAsync(transaction, claim.Workflow, claim.Lease) is not { } workflow
            || workflow.AgentId != agent)
        {
            return null;
        }

        await transaction.Db.ExecuteAsync(
            """
            UPDATE workflows SET status = 'running', started = COALESCE(started, @Now), lease_end = @leaseEnd
            WHERE id = @Id;
            UPDATE agents SET last_work = @Now WHERE id = @agent
            """,
            new { workflow.Id, agent, transaction.Now, leaseEnd = transaction.Now + (long)Length.TotalMilliseconds });
        await transaction.AdvanceAsync(workflow.PipelineId);
        return workflow;
    });

    /// <summary>Ends a workflow that could not be handed out.</summary>
    public Task FailAsync(long id, string lease, string reason) => database.WriteAsync(async transaction =>
    {
        if (await FindAsync(transaction, id, lease) is { } workflow)
        {
            await transaction.EndWorkflowAsync(workflow, RunState.Error, reason);
            await transaction.AdvanceAsync(workflow.PipelineId);
        }
    });
}
