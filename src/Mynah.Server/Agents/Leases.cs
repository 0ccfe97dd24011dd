using Mynah.Protocol.Agents;
using Mynah.Protocol.Api;
using Mynah.Server.Access;
using Mynah.Server.Data;
using Mynah.Server.Hosting;
using Mynah.Server.Pipelines;

namespace Mynah.Server.Agents;

/// <summary>
/// An agent's hold on its workflows. Each hand-out has a token of its own, and whatever an agent writes is checked
/// against it in the same transaction, so one that comes back too late changes nothing.
/// </summary>
internal sealed class Leases(Database database, ServerOptions options)
{
    private const int BeatsInALease = 5;
    private const int LeasesOfGrace = 4;

    public TimeSpan Length => options.Lease;

    /// <summary>Also keeps the connection alive through proxies, which drop one after a silent minute.</summary>
    public TimeSpan HeartbeatInterval => TimeSpan.FromSeconds(Math.Min(Length.TotalSeconds / BeatsInALease, 10));

    /// <summary>In milliseconds: how long an agent gets to end a workflow that is cancelled or out of time.</summary>
    public long Grace => LeasesOfGrace * (long)Length.TotalMilliseconds;

    /// <summary>The workflow, if the lease is still its lease.</summary>
    public static async Task<WorkflowRow?> FindAsync(Transaction transaction, long workflow, string lease) =>
        await transaction.Db.FindWorkflowAsync(workflow) is { } row && row.LeaseHash == Tokens.Hash(lease) ? row : null;

    /// <summary>When a lease that is given or renewed in a transaction runs out.</summary>
    public long EndFrom(Transaction transaction) => transaction.Now + (long)Length.TotalMilliseconds;

    /// <summary>A workflow that should have ended long ago is not renewed, so a stuck agent cannot keep it.</summary>
    public Task RenewAsync(long agent, List<string> leases) => database.WriteAsync(Lane.Rows, async transaction =>
    {
        await transaction.Db.ExecuteAsync(
            "UPDATE agents SET last_contact = @Now WHERE id = @agent",
            new { agent, transaction.Now });
        foreach (var lease in leases)
        {
            await transaction.Db.ExecuteAsync(
                $"""
                UPDATE workflows SET lease_end = @leaseEnd WHERE id = (
                  SELECT id FROM workflows WHERE lease_hash = @hash AND (due IS NULL OR due > @overdue)
                  {Database.SkipLocked})
                """,
                new { hash = Tokens.Hash(lease), leaseEnd = EndFrom(transaction), overdue = transaction.Now - Grace });
        }
    });

    /// <summary>Starts the workflow if it has not started. Null if it is not this agent's.</summary>
    public Task<WorkflowRow?> ClaimAsync(long agent, Claim claim) =>
        database.WriteAsync(
            Lane.OfRepositoryWith(claim.Workflow),
            transaction => ClaimAsync(transaction, agent, claim));

    /// <summary>Ends a workflow as an error, if the lease is still its lease.</summary>
    public Task FailAsync(long id, string lease, string reason) => database.WriteAsync(async transaction =>
    {
        if (await FindAsync(transaction, id, lease) is { } workflow)
        {
            await transaction.ConcludeAsync(workflow, RunState.Error, reason);
        }
    });

    private async Task<WorkflowRow?> ClaimAsync(Transaction transaction, long agent, Claim claim)
    {
        if (await FindAsync(transaction, claim.Workflow, claim.Lease) is not { } workflow || workflow.AgentId != agent)
        {
            return null;
        }

        await transaction.Db.ExecuteAsync(
            "UPDATE workflows SET lease_end = @leaseEnd WHERE id = @Id",
            new { workflow.Id, leaseEnd = EndFrom(transaction) });
        if (workflow.Status == RunState.Pending)
        {
            await StartAsync(transaction, workflow);
        }

        return workflow;
    }

    private static async Task StartAsync(Transaction transaction, WorkflowRow workflow)
    {
        await transaction.Db.ExecuteAsync(
            """
            UPDATE workflows SET status = 'running', started = @Now,
              due = @Now + 60000 * (SELECT timeout_minutes FROM repositories WHERE id = @RepositoryId)
            WHERE id = @Id;
            UPDATE agents SET last_work = @Now WHERE id = @AgentId
            """,
            new { workflow.Id, workflow.RepositoryId, workflow.AgentId, transaction.Now });
        await transaction.AdvanceAsync(workflow.PipelineId);
    }
}
