using Mynah.Pipelines.Lifecycle;
using Mynah.Pipelines.Scheduling;
using Mynah.Protocol.Agents;
using Mynah.Server.Runs.Lifecycle;
using Mynah.Server.Runs.Pipelines;

namespace Mynah.Server.Dispatch.Agents;

/// <summary>
/// Manages agents' leases on workflows. Each lease has its own token, which every write from an agent checks in the
/// same transaction, so an agent whose lease was revoked changes nothing.
/// </summary>
internal sealed class Leases(Database database, ServerOptions options)
{
    private const int BeatsInALease = 5;
    private const int GraceInLeases = 4;

    public TimeSpan Length => options.Lease;

    /// <summary>Heartbeats also keep the connection open through proxies, which drop it after an idle minute.</summary>
    public TimeSpan HeartbeatInterval => TimeSpan.FromSeconds(Math.Min(Length.TotalSeconds / BeatsInALease, 10));

    /// <summary>How many milliseconds an agent gets to end a workflow that was cancelled or has timed out.</summary>
    private long Grace => GraceInLeases * (long)Length.TotalMilliseconds;

    /// <summary>Returns the workflow, or null if the lease is no longer valid.</summary>
    public static async Task<WorkflowRow?> FindAsync(Transaction transaction, long workflow, string lease) =>
        await transaction.Db.FindWorkflowAsync(workflow) is { } row && row.LeaseHash == Tokens.Hash(lease) ? row : null;

    public WorkflowLeases In(Transaction transaction) => new(transaction, Length);

    /// <summary>Whether the workflow is past its deadline and the grace period.</summary>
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

    /// <summary>Starts the workflow if pending. Returns null if the workflow is not leased to this agent.</summary>
    public Task<WorkflowRow?> ClaimAsync(long agent, Claim claim) =>
        database.WriteAsync(
            LockScope.OfRepositoryWith(claim.Workflow),
            transaction => ClaimAsync(transaction, agent, claim));

    /// <summary>Ends a workflow with an error, if the lease is still valid.</summary>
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
