using System.Data.Common;
using Mynah.Protocol.Api;
using Mynah.Server.Access;
using Mynah.Server.Data;
using Mynah.Server.Pipelines;

namespace Mynah.Server.Queue;

internal static class QueueQueries
{
    public static async Task<bool> IsQueuePausedAsync(this DbConnection db) =>
        await db.ExecuteScalarAsync<long>("SELECT COUNT(*) FROM settings WHERE name = 'queue-paused'") > 0;

    /// <summary>The next workflows that wait for an agent, those of older pipelines first.</summary>
    public static async Task<List<WorkflowRow>> QueuedAsync(this DbConnection db, long after, int count) =>
    [
        .. await db.QueryAsync<WorkflowRow>(
            """
            SELECT * FROM workflows
            WHERE status = 'pending' AND queued IS NOT NULL AND lease_hash IS NULL AND id > @after
            ORDER BY id LIMIT @count
            """,
            new { after, count }),
    ];

    /// <summary>Those that any agent holds.</summary>
    public static async Task<List<WorkflowRow>> HeldAsync(this DbConnection db) =>
        [.. await db.QueryAsync<WorkflowRow>("SELECT * FROM workflows WHERE lease_hash IS NOT NULL")];

    public static async Task<List<WorkflowRow>> HeldByAsync(this DbConnection db, long agent) =>
    [
        .. await db.QueryAsync<WorkflowRow>(
            "SELECT * FROM workflows WHERE lease_hash IS NOT NULL AND agent_id = @agent",
            new { agent }),
    ];

    /// <summary>A lease opens doors only from the workflow's start to its end.</summary>
    public static Task<HeldWorkflow?> FindHeldWorkflowAsync(this DbConnection db, string lease) =>
        db.QuerySingleOrDefaultAsync<HeldWorkflow>(
            "SELECT id, pipeline_id, repository_id FROM workflows WHERE lease_hash = @hash AND status = 'running'",
            new { hash = Tokens.Hash(lease) });

    /// <summary>Whether its concurrency group has room for it.</summary>
    public static async Task<bool> HasRoomAsync(this DbConnection db, WorkflowRow workflow) =>
        workflow.ConcurrencyLimit <= 0
        || workflow.ConcurrencyLimit > await db.ExecuteScalarAsync<long>(
            """
            SELECT COUNT(*) FROM workflows
            WHERE lease_hash IS NOT NULL AND repository_id = @RepositoryId AND concurrency_group = @ConcurrencyGroup
            """,
            new { workflow.RepositoryId, workflow.ConcurrencyGroup });

    /// <summary>
    /// Takes a workflow from its agent. One that has not started goes back into the queue. One that has may have done
    /// anything, so it is never run again by itself.
    /// </summary>
    public static async Task TakeBackAsync(this Transaction transaction, WorkflowRow workflow, string reason)
    {
        await transaction.TouchPipelineAsync(workflow.PipelineId);
        if (workflow.Status == RunState.Running)
        {
            await transaction.EndWorkflowAsync(workflow, workflow.MustStop ? RunState.Killed : RunState.Error, reason);
            await transaction.AdvanceAsync(workflow.PipelineId);
            return;
        }

        await transaction.Db.ExecuteAsync(
            "UPDATE workflows SET agent_id = NULL, lease_hash = NULL, lease_end = NULL WHERE id = @Id",
            new { workflow.Id });
        transaction.Notify(Topic.Queue);
    }
}
