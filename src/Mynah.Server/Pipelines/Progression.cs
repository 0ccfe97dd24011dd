using System.Data.Common;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Scheduling;
using Mynah.Protocol.Api;
using Mynah.Server.Data;
using Mynah.Server.Forges.Statuses;

namespace Mynah.Server.Pipelines;

/// <summary>
/// Moves a pipeline on after anything has happened in it, by the same scheduler that a local run uses.
/// </summary>
internal static class Progression
{
    /// <summary>Queues, blocks and skips the workflows whose turn has come, and brings the status up to date.</summary>
    public static async Task AdvanceAsync(this Transaction transaction, long id)
    {
        // When one that takes turns ends, the next of its ref may start, and that may end at once too.
        for (long? next = id; next is { } current;)
        {
            if (await transaction.TouchPipelineAsync(current) is not { Finished: null } pipeline)
            {
                return;
            }

            var hasEnded = await AdvanceOneAsync(transaction, pipeline);
            next = hasEnded && pipeline.TakesTurns ? (await transaction.Db.FirstInLineAsync(pipeline))?.Id : null;
        }
    }

    /// <summary>The oldest unfinished pipeline of the same ref that takes turns.</summary>
    public static Task<Pipeline?> FirstInLineAsync(this DbConnection db, Pipeline pipeline) =>
        db.QueryFirstOrDefaultAsync<Pipeline>(
            """
            SELECT * FROM pipelines
            WHERE repository_id = @RepositoryId AND ref = @Ref AND finished IS NULL AND takes_turns AND NOT is_held
            ORDER BY number LIMIT 1
            """,
            new { pipeline.RepositoryId, pipeline.Ref });

    /// <summary>
    /// Ends a workflow and what is left of its steps, and takes it from its agent. Advance afterwards.
    /// </summary>
    public static async Task EndWorkflowAsync(
        this Transaction transaction,
        WorkflowRow workflow,
        RunState state,
        string? reason)
    {
        var running = await transaction.Db.QueryAsync<long>(
            "SELECT id FROM steps WHERE workflow_id = @Id AND status IN ('pending', 'running')",
            new { workflow.Id });
        foreach (var step in running)
        {
            transaction.Notify(Topic.Log, step);
        }

        await transaction.Db.ExecuteAsync(
            """
            UPDATE workflows SET status = @status, reason = @reason, finished = @Now, lease_hash = NULL,
              lease_end = NULL
            WHERE id = @Id;
            UPDATE workflow_data SET definition_json = NULL WHERE workflow_id = @Id;
            UPDATE steps SET status = 'killed', reason = @reason, finished = @Now
            WHERE workflow_id = @Id AND status = 'running';
            UPDATE steps SET status = 'skipped', reason = @reason WHERE workflow_id = @Id AND status = 'pending'
            """,
            new { workflow.Id, status = state.Name(), reason, transaction.Now });
        if (workflow is { LeaseHash: not null, AgentId: { } agent })
        {
            transaction.Notify(Topic.Agent, agent);
            transaction.Notify(Topic.Queue);
            transaction.Notify(Topic.LogTail);
        }
    }

    /// <summary>Ends a workflow that its agent did not end, and moves its pipeline on.</summary>
    public static async Task ConcludeAsync(
        this Transaction transaction,
        WorkflowRow workflow,
        RunState state,
        string reason)
    {
        await transaction.TouchPipelineAsync(workflow.PipelineId);
        await transaction.EndWorkflowAsync(workflow, state, reason);
        await transaction.AdvanceAsync(workflow.PipelineId);
    }

    private static async Task<bool> AdvanceOneAsync(Transaction transaction, Pipeline pipeline)
    {
        var plan = await transaction.Db.OutlineAsync(pipeline.Id);
        var workflows = await StandingsAsync(transaction.Db, pipeline);
        var mustWait = pipeline.IsHeld
            || (pipeline.TakesTurns && (await transaction.Db.FirstInLineAsync(pipeline))!.Id != pipeline.Id);
        while (!mustWait && await TakeTurnsAsync(transaction, plan, workflows))
        {
            workflows = await StandingsAsync(transaction.Db, pipeline);
        }

        var state = workflows.TrueForAll(workflow => workflow.Status.HasEnded())
            ? ResultOf(new PipelineRows(pipeline, plan, workflows))
            : StateOfUnfinished(workflows);
        var started = pipeline.Started
            ?? workflows.Where(workflow => workflow.KeptFrom is null).Min(workflow => workflow.Started);
        var finished = state.HasEnded() ? transaction.Now : (long?)null;
        await transaction.Db.ExecuteAsync(
            "UPDATE pipelines SET status = @status, started = @started, finished = @finished WHERE id = @Id",
            new { pipeline.Id, status = state.Name(), started, finished });
        if (pipeline.StatusSha is not null)
        {
            await transaction.ReportAsync(new PipelineRows(pipeline, plan, workflows), state);
        }

        return state.HasEnded();
    }

    /// <summary>Only what scheduling needs, unless a forge is told: all are read each time that one moves.</summary>
    private static async Task<List<WorkflowRow>> StandingsAsync(DbConnection db, Pipeline pipeline) =>
        pipeline.StatusSha is not null ? await db.WorkflowsAsync(pipeline.Id) :
        [
            .. await db.QueryAsync<WorkflowRow>(
                """
                SELECT id, position, status, reviewed_by, kept_from, queued, agent_id, lease_hash, started
                FROM workflows WHERE pipeline_id = @Id ORDER BY position
                """,
                new { pipeline.Id }),
        ];

    /// <summary>Whether anything changed.</summary>
    private static async Task<bool> TakeTurnsAsync(Transaction transaction, Plan plan, List<WorkflowRow> workflows)
    {
        var turns = WorkflowScheduler.Next(plan, workflows.ConvertAll(workflow => workflow.Progress))
            .Where(turn => turn.Status != Status.Running || workflows[turn.Workflow].Queued is null)
            .ToList();
        foreach (var turn in turns)
        {
            var workflow = workflows[turn.Workflow];
            if (turn.Status == Status.Skipped)
            {
                await transaction.EndWorkflowAsync(workflow, RunState.Skipped, turn.Skip?.Reason);
            }
            else if (turn.Status == Status.Blocked)
            {
                var patience = plan.Workflows[turn.Workflow].Approval?.Timeout;
                await transaction.Db.ExecuteAsync(
                    "UPDATE workflows SET status = 'blocked', review_deadline = @deadline WHERE id = @Id",
                    new { workflow.Id, deadline = transaction.Now + (long?)patience?.TotalMilliseconds });
            }
            else
            {
                await transaction.Db.ExecuteAsync(
                    "UPDATE workflows SET status = 'pending', queued = @Now WHERE id = @Id",
                    new { workflow.Id, transaction.Now });
                transaction.Notify(Topic.Queue);
            }
        }

        return turns.Count > 0;
    }

    private static RunState StateOfUnfinished(List<WorkflowRow> workflows)
    {
        // It is blocked only when nothing else in it can move.
        var isMoving = workflows.Exists(workflow =>
            workflow is { Status: RunState.Running } or { Status: RunState.Pending, Queued: not null });
        if (!isMoving && workflows.Exists(workflow => workflow.Status == RunState.Blocked))
        {
            return RunState.Blocked;
        }

        var hasStarted = workflows.Exists(workflow => workflow is { Started: not null, KeptFrom: null });
        return hasStarted ? RunState.Running : RunState.Pending;
    }

    private static RunState ResultOf(PipelineRows rows)
    {
        bool Any(RunState state) => rows.Workflows.Exists(workflow => workflow.Status == state);

        bool Counts(RunState failure) => rows.Workflows.Exists(workflow =>
            workflow.Status == failure && !rows.Plan.Workflows[workflow.Position].IgnoreFailure);

        // A migration that went on after a newer push, and failed, must not show as merely cancelled.
        bool UninterruptibleFailed() => rows.Workflows.Exists(workflow =>
            workflow.Status == RunState.Failure
            && Interruption.IsTooLate(rows.Plan.Workflows[workflow.Position], workflow.Progress));

        return (rows.Pipeline.CancelJson is { } json ? StoredJson.Read<CancelInfo>(json) : null) switch
        {
            { SupersededBy: not null } when UninterruptibleFailed() => RunState.Failure,
            { CanceledByStep: null } => RunState.Killed,
            not null => RunState.Failure,
            _ when Counts(RunState.Failure) => RunState.Failure,
            _ when Counts(RunState.Error) => RunState.Error,
            _ when Any(RunState.Declined) => RunState.Declined,
            _ when Any(RunState.Killed) => RunState.Killed,
            _ => RunState.Success,
        };
    }
}
