using Mynah.Pipelines.Lifecycle;
using Mynah.Pipelines.Scheduling;
using Mynah.Protocol.Agents;
using Mynah.Server.Runs.Lifecycle;
using Mynah.Server.Runs.Pipelines;

namespace Mynah.Server.Dispatch.Agents;

/// <summary>
/// Agents' leases on workflows. Each lease has its own token, and every write of an agent is checked against the token
/// in the same transaction, so an agent that returns too late changes nothing.
/// </summary>
internal sealed class Leases(Database database, ServerOptions options)
{
    private const int BeatsInALease = 5;
    private const int LeasesOfGrace = 4;

    public TimeSpan Length => options.Lease;

    /// <summary>Also keeps the connection alive through proxies, which drop one after a silent minute.</summary>
    public TimeSpan HeartbeatInterval => TimeSpan.FromSeconds(Math.Min(Length.TotalSeconds / BeatsInALease, 10));

    /// <summary>In milliseconds: how long an agent gets to end a workflow that is cancelled or out of time.</summary>
    private long Grace => LeasesOfGrace * (long)Length.TotalMilliseconds;

    /// <summary>Returns the workflow, or null if the lease is no longer valid.</summary>
    public static async Task<WorkflowRow?> FindAsync(Transaction transaction, long workflow, string lease) =>
        await transaction.Db.FindWorkflowAsync(workflow) is { } row && row.LeaseHash == Tokens.Hash(lease) ? row : null;

    public WorkflowLeases In(Transaction transaction) => new(transaction, Length);

    /// <summary>Whether the workflow's agent has had all the time that it gets to end it.</summary>
    public bool IsOverdue(WorkflowRow workflow, long steadyNow) => workflow.Due + Grace <= steadyNow;

    /// <summary>
    /// Renews an agent's leases. An overdue workflow's lease is not renewed, so a stuck agent cannot keep it.
    /// </summary>
    public Task RenewAsync(long agent, List<string> leases) => database.WriteAsync(LockScope.Rows, async transaction =>
    {
        await transaction.Db.ExecuteAsync(
            "UPDATE agents SET last_contact = @Now WHERE id = @agent",
            new { agent, transaction.Now });
        foreach (var lease in leases)
        {
            await In(transaction).RenewUnlessOverdueAsync(Tokens.Hash(lease), transaction.SteadyNow - Grace);
        }
    });

    /// <summary>Starts the workflow if it has not started. Returns null if it is not leased to this agent.</summary>
    public Task<WorkflowRow?> ClaimAsync(long agent, Claim claim) =>
        database.WriteAsync(
            LockScope.OfRepositoryWith(claim.Workflow),
            transaction => ClaimAsync(transaction, agent, claim));

    /// <summary>Ends a workflow as an error, if the lease is still its lease.</summary>
    public Task FailAsync(long id, string lease, string reason) => database.WriteAsync(async transaction =>
    {
        if (await FindAsync(transaction, id, lease) is { } workflow)
        {
            var failed = new RunEvent.Ended(workflow.Position, Status.Error, reason);
            await PipelineRun.ApplyAsync(transaction, workflow.PipelineId, failed);
        }
    });

    private async Task<WorkflowRow?> ClaimAsync(Transaction transaction, long agent, Claim claim)
    {
        if (await FindAsync(transaction, claim.Workflow, claim.Lease) is not { } workflow || workflow.AgentId != agent)
        {
            return null;
        }

        await In(transaction).RenewAsync(workflow.Id);
        if (workflow.Status == RunState.Pending)
        {
            await StartAsync(transaction, workflow);
        }

        return workflow;
    }

    private static async Task StartAsync(Transaction transaction, WorkflowRow workflow)
    {
        var minutes = await transaction.Db.ExecuteScalarAsync<long>(
            """
            UPDATE agents SET last_work = @Now WHERE id = @AgentId;
            SELECT timeout_minutes FROM repositories WHERE id = @RepositoryId
            """,
            new { workflow.RepositoryId, workflow.AgentId, transaction.Now });
        var started = new RunEvent.Started(workflow.Position, TimeSpan.FromMinutes(minutes));
        await PipelineRun.ApplyAsync(transaction, workflow.PipelineId, started);
    }
}
