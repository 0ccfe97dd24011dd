using Microsoft.Extensions.Caching.Memory;
using Mynah.Pipelines.Lifecycle;
using Mynah.Pipelines.Scheduling;
using Mynah.Server.Runs.Pipelines;

namespace Mynah.Server.Runs.Lifecycle;

/// <summary>
/// Caches the states of active pipelines, so an event need not read all of a pipeline's workflows. Each state has a
/// random tag that is also stored in the pipeline's row. After a rollback or another server's write the tags differ,
/// and the state is read from the database again.
/// </summary>
internal static class StateCache
{
    private const int MaxWorkflows = 50_000;

    private static readonly MemoryCache States = new(new MemoryCacheOptions { SizeLimit = MaxWorkflows });

    public static async Task<PipelineState> LoadAsync(DbConnection db, Pipeline pipeline)
    {
        if (pipeline.StateTag is { } tag && States.Get<PipelineState>(tag) is { } cached)
        {
            return cached;
        }

        var workflows = await db.QueryAsync<WorkflowRow>(
            """
            SELECT status, queued, reviewed_by, must_stop, due, review_deadline
            FROM workflows WHERE pipeline_id = @Id ORDER BY position
            """,
            new { pipeline.Id });
        var cancel = pipeline.CancelJson is { } json ? StoredJson.Read<CancelInfo>(json) : null;
        return PipelineState.Restore(await db.OutlineAsync(pipeline), workflows.Select(StateOf)) with
        {
            IsHeld = pipeline.IsHeld,
            HasStarted = pipeline.Started is not null,
            CancelCause = cancel is var (user, newer, step) ? new CancelCause(user, newer, step) : null,
        };
    }

    /// <summary>Returns the new state's tag; null once the pipeline has ended.</summary>
    public static string? Replace(string? oldTag, PipelineState state)
    {
        States.Remove(oldTag ?? "");
        if (state.Result is not null)
        {
            return null;
        }

        var tag = Guid.NewGuid().ToString("N");
        var limits = new MemoryCacheEntryOptions
        {
            Size = state.Workflows.Count,
            AbsoluteExpirationRelativeToNow = TimeSpan.FromMinutes(1),
        };
        States.Set(tag, state, limits);
        return tag;
    }

    /// <summary>The API's enum and the lifecycle's have the same members in the same order.</summary>
    public static RunState ToRunState(this Status status) => (RunState)status;

    private static WorkflowState StateOf(WorkflowRow row) => new((Status)row.Status)
    {
        IsQueued = row is { Status: RunState.Pending, Queued: not null },
        IsApproved = row.ReviewedBy is not null,
        IsStopping = row is { Status: RunState.Running, MustStop: true },
        Deadline = row switch
        {
            { Status: RunState.Running, Due: { } due } => DateTimeOffset.FromUnixTimeMilliseconds(due),
            { Status: RunState.Blocked, ReviewDeadline: { } end } => DateTimeOffset.FromUnixTimeMilliseconds(end),
            _ => null,
        },
    };
}
