using Mynah.Pipelines.Lifecycle;
using Mynah.Pipelines.Scheduling;
using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Runs.Pipelines;

namespace Mynah.Server.Runs.Lifecycle;

/// <summary>Published when the state of a pipeline whose commit is on a forge has changed.</summary>
/// <param name="Pipeline">The pipeline's row before the change.</param>
/// <param name="State">The state after the change.</param>
/// <param name="Workflows">The positions of the workflows that are new, or have a new status.</param>
internal sealed record RunChanged(Pipeline Pipeline, PipelineState State, IReadOnlyList<int> Workflows);

/// <summary>
/// Drives the lifecycle of one unfinished pipeline within a transaction. Every change of a pipeline's or a workflow's
/// status goes through <see cref="ApplyAsync(RunEvent)"/>.
/// </summary>
internal sealed class PipelineRun
{
    private readonly Transaction _transaction;

    private PipelineRun(Transaction transaction, Pipeline row, PipelineState state) =>
        (_transaction, Row, State) = (transaction, row, state);

    public Pipeline Row { get; private set; }

    public PipelineState State { get; private set; }

    /// <summary>
    /// Locks a pipeline's row until the transaction ends. Returns null if the pipeline has ended or is gone.
    /// </summary>
    public static async Task<PipelineRun?> LockAsync(Transaction transaction, long pipeline)
    {
        if (await TouchAsync(transaction, pipeline) is not { Finished: null } row)
        {
            return null;
        }

        var state = await StateCache.LoadAsync(transaction.Db, row);
        var hasPredecessor = row.TakesTurns && (await FirstInLineAsync(transaction.Db, row))?.Number < row.Number;
        return new PipelineRun(transaction, row, state with { HasPredecessor = hasPredecessor });
    }

    /// <summary>Returns false if the pipeline has ended already.</summary>
    public static async Task<bool> ApplyAsync(Transaction transaction, long pipeline, RunEvent happened)
    {
        var run = await LockAsync(transaction, pipeline);
        await (run?.ApplyAsync(happened) ?? Task.CompletedTask);
        return run is not null;
    }

    /// <summary>Cancels a repository's pipelines newest first, so that ending one does not start the next.</summary>
    public static async Task RetireAllAsync(Transaction transaction, RepositoryRemoving removing)
    {
        var unfinished = await transaction.Db.QueryAsync<long>(
            "SELECT id FROM pipelines WHERE repository_id = @RepositoryId AND finished IS NULL ORDER BY number DESC",
            new { removing.RepositoryId });
        foreach (var pipeline in unfinished)
        {
            await ApplyAsync(transaction, pipeline, new RunEvent.Cancelled(new CancelCause(User: removing.By)));
        }

        // A restart after a move must not get the values that were chosen from the old groups' secrets.
        await transaction.Db.ExecuteAsync(
            """
            UPDATE pipeline_plans SET sealed_values = NULL
            WHERE sealed_values IS NOT NULL
              AND pipeline_id IN (SELECT id FROM pipelines WHERE repository_id = @RepositoryId)
            """,
            new { removing.RepositoryId });
    }

    /// <summary>Marks a pipeline as changed, which also locks its row.</summary>
    public static Task<Pipeline?> TouchAsync(Transaction transaction, long pipeline)
    {
        transaction.Notify(Topic.Pipeline, pipeline);
        return transaction.Db.QuerySingleOrDefaultAsync<Pipeline>(
            "UPDATE pipelines SET updated = @Now WHERE id = @pipeline RETURNING *",
            new { pipeline, transaction.Now });
    }

    /// <summary>Returns the ref's oldest unfinished sequential pipeline that is not waiting for approval.</summary>
    public static Task<Pipeline?> FirstInLineAsync(DbConnection db, Pipeline pipeline) =>
        db.QueryFirstOrDefaultAsync<Pipeline>(
            """
            SELECT * FROM pipelines
            WHERE repository_id = @RepositoryId AND ref = @Ref AND finished IS NULL AND takes_turns AND NOT is_held
            ORDER BY number LIMIT 1
            """,
            new { pipeline.RepositoryId, pipeline.Ref });

    public async Task ApplyAsync(RunEvent happened)
    {
        await MoveAsync(happened);

        // The next sequential pipeline may also end immediately, hence the loop.
        var run = this;
        while (run is { Row.TakesTurns: true, State.Result: not null }
            && await FirstInLineAsync(_transaction.Db, Row) is { } next)
        {
            run = (await LockAsync(_transaction, next.Id))!;
            await run.MoveAsync(new RunEvent.PredecessorsEnded());
        }
    }

    private async Task MoveAsync(RunEvent happened)
    {
        var (row, before) = (Row, State);
        var now = DateTimeOffset.FromUnixTimeMilliseconds(_transaction.SteadyNow);
        (State, var effects) = PipelineLifecycle.Apply(before, happened, now);
        foreach (var effect in effects.OfType<Effect.OnWorkflow>())
        {
            await new EffectWriter(_transaction, row).WriteAsync(effect);
        }

        await SaveAsync();
        if (row.StatusSha is not null)
        {
            var changed = happened is RunEvent.Created
                ? Enumerable.Range(0, State.Workflows.Count).Where(id => State.Plan.Workflows[id].Skip is null)
                : effects.OfType<Effect.OnWorkflow>().Select(effect => effect.Workflow).Distinct().Order()
                    .Where(id => State.Workflows[id].Status != before.Workflows[id].Status);
            await _transaction.PublishAsync(new RunChanged(row, State, [.. changed]));
        }
    }

    private async Task SaveAsync()
    {
        var now = _transaction.Now;
        Row = Row with
        {
            Status = State.Status.ToRunState(),
            IsHeld = State.IsHeld,
            Started = Row.Started ?? (State.HasStarted ? now : null),
            Finished = State.Result is null ? null : now,
            CancelJson = Row.CancelJson ?? (State.CancelCause is var (user, supersededBy, step)
                ? StoredJson.Write(new CancelInfo(user, supersededBy, step))
                : null),
            StateTag = StateCache.Replace(Row.StateTag, State),
        };
        await _transaction.Db.ExecuteAsync(
            """
            UPDATE pipelines SET status = @status, is_held = @IsHeld, started = @Started, finished = @Finished,
              cancel_json = @CancelJson, state_tag = @StateTag
            WHERE id = @Id
            """,
            new
            {
                Row.Id,
                status = State.Status.Name(),
                Row.IsHeld,
                Row.Started,
                Row.Finished,
                Row.CancelJson,
                Row.StateTag,
            });
    }
}
