using Mynah.Pipelines.Plans;
using Mynah.Server.Runs.Lifecycle;
using Mynah.Server.Runs.Pipelines;

namespace Mynah.Server.Runs.Queue;

internal static class QueueQueries
{
    public const string PausedSetting = "queue-paused";

    // This matches the condition of the index "workflows_queued".
    private const string IsQueued = "status = 'pending' AND queued IS NOT NULL AND lease_hash IS NULL";

    private const string ForQueue =
        "id, pipeline_id, repository_id, queue_kind, demands_json, concurrency_group, concurrency_limit";

    public static async Task<bool> IsQueuePausedAsync(this DbConnection db) =>
        await Settings.FindAsync(db, PausedSetting) is not null;

    /// <summary>
    /// Returns the oldest queued workflow of each queue kind. The query skips from kind to kind in the index, so its
    /// cost does not grow with the queue's length.
    /// </summary>
    public static Task<IEnumerable<WorkflowRow>> FirstOfEachKindAsync(DbConnection db) =>
        db.QueryAsync<WorkflowRow>(
            $"""
            WITH RECURSIVE firsts (id) AS (
              SELECT (SELECT id FROM workflows WHERE {IsQueued} ORDER BY queue_kind, id LIMIT 1)
              UNION ALL
              SELECT (
                SELECT id FROM workflows
                WHERE {IsQueued} AND queue_kind > (SELECT queue_kind FROM workflows WHERE id = firsts.id)
                ORDER BY queue_kind, id LIMIT 1)
              FROM firsts WHERE firsts.id IS NOT NULL)
            SELECT {ForQueue} FROM workflows WHERE id IN (SELECT id FROM firsts)
            """);

    public static Task<WorkflowRow?> NextOfKindAsync(DbConnection db, WorkflowRow workflow) =>
        db.QueryFirstOrDefaultAsync<WorkflowRow>(
            $"""
            SELECT {ForQueue} FROM workflows WHERE {IsQueued} AND queue_kind = @QueueKind AND id > @Id
            ORDER BY id LIMIT 1
            """,
            new { workflow.QueueKind, workflow.Id });

    /// <summary>Returns all leased workflows.</summary>
    public static async Task<List<WorkflowRow>> HeldAsync(DbConnection db) =>
        [.. await db.QueryAsync<WorkflowRow>("SELECT * FROM workflows WHERE lease_hash IS NOT NULL")];

    /// <summary>Counts the leased workflows of each agent. Idle agents are left out.</summary>
    public static async Task<Dictionary<long, int>> LoadsAsync(this DbConnection db) =>
        (await db.QueryAsync<long>("SELECT agent_id FROM workflows WHERE lease_hash IS NOT NULL"))
            .CountBy(agent => agent)
            .ToDictionary();

    public static async Task<List<WorkflowRow>> HeldByAsync(this DbConnection db, long agent) =>
    [
        .. await db.QueryAsync<WorkflowRow>(
            "SELECT * FROM workflows WHERE lease_hash IS NOT NULL AND agent_id = @agent",
            new { agent }),
    ];

    /// <summary>Whether the workflow's concurrency group has a free slot.</summary>
    public static async Task<bool> HasRoomAsync(this DbConnection db, WorkflowRow workflow) =>
        workflow.ConcurrencyGroup is not { } group
        || new Concurrency(workflow.ConcurrencyLimit, group).HasRoom(await db.ExecuteScalarAsync<long>(
            """
            SELECT COUNT(*) FROM workflows
            WHERE lease_hash IS NOT NULL AND repository_id = @RepositoryId AND concurrency_group = @ConcurrencyGroup
            """,
            new { workflow.RepositoryId, workflow.ConcurrencyGroup }));

    /// <summary>Revokes the leases of an agent's workflows that match a filter.</summary>
    public static async Task RevokeLeasesAsync(
        Transaction transaction,
        long agent,
        Func<WorkflowRow, bool> picks,
        string reason)
    {
        foreach (var picked in (await transaction.Db.HeldByAsync(agent)).Where(picks))
        {
            // Ending one workflow may have ended another.
            if (await transaction.Db.FindWorkflowAsync(picked.Id) is { LeaseHash: not null } workflow)
            {
                await WorkflowLeases.RevokeAsync(transaction, workflow, reason);
            }
        }
    }
}
