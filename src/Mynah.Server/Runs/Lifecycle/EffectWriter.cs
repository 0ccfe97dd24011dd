using Mynah.Pipelines.Lifecycle;
using Mynah.Pipelines.Scheduling;
using Mynah.Server.Directory.Access;
using Mynah.Server.Runs.Pipelines;

namespace Mynah.Server.Runs.Lifecycle;

/// <summary>Stores the lifecycle's effects on a pipeline's workflows, and notifies the dispatcher and agents.</summary>
internal sealed class EffectWriter(Transaction transaction, Pipeline pipeline)
{
    private const string ThisWorkflow = "pipeline_id = @Id AND position = @Workflow";

    public Task WriteAsync(Effect.OnWorkflow effect) => effect switch
    {
        Effect.Enqueue => QueueAsync(effect),
        Effect.AskForApproval ask => transaction.Db.ExecuteAsync(
            $"UPDATE workflows SET status = 'blocked', review_deadline = @deadline WHERE {ThisWorkflow}",
            new { pipeline.Id, ask.Workflow, deadline = ask.Deadline?.ToUnixTimeMilliseconds() }),
        Effect.Unblock => transaction.Db.ExecuteAsync(
            $"UPDATE workflows SET status = 'pending' WHERE {ThisWorkflow}",
            new { pipeline.Id, effect.Workflow }),
        Effect.Start start => transaction.Db.ExecuteAsync(
            $"UPDATE workflows SET status = 'running', started = @Now, due = @due WHERE {ThisWorkflow}",
            new { pipeline.Id, start.Workflow, transaction.Now, due = start.Deadline?.ToUnixTimeMilliseconds() }),
        Effect.Stop stop => StopAsync(stop),
        Effect.End end => EndAsync(end),
        _ => throw new ArgumentOutOfRangeException(nameof(effect)),
    };

    private async Task QueueAsync(Effect.OnWorkflow queue)
    {
        await transaction.Db.ExecuteAsync(
            $"UPDATE workflows SET status = 'pending', queued = @Now WHERE {ThisWorkflow}",
            new { pipeline.Id, queue.Workflow, transaction.Now });
        transaction.Notify(Topic.Queue);
    }

    private async Task StopAsync(Effect.Stop stop)
    {
        var agent = await transaction.Db.ExecuteScalarAsync<long>(
            $"UPDATE workflows SET must_stop = TRUE, due = @due WHERE {ThisWorkflow} RETURNING agent_id",
            new { pipeline.Id, stop.Workflow, due = stop.Deadline.ToUnixTimeMilliseconds() });
        transaction.Notify(Topic.Agent, agent);
    }

    /// <summary>Ends a workflow and its unfinished steps, and releases its lease.</summary>
    private async Task EndAsync(Effect.End end)
    {
        var workflow = await transaction.Db.QuerySingleAsync<WorkflowRow>(
            $"""
            UPDATE workflows SET status = @status, reason = @Reason, finished = @Now, lease_hash = NULL,
              lease_end = NULL
            WHERE {ThisWorkflow} RETURNING id, agent_id
            """,
            new { pipeline.Id, end.Workflow, status = end.Status.Name(), end.Reason, transaction.Now });
        var steps = await transaction.Db.QueryAsync<long>(
            """
            UPDATE steps SET reason = @Reason,
              finished = CASE status WHEN 'running' THEN @Now ELSE finished END,
              status = CASE status WHEN 'running' THEN 'killed' ELSE 'skipped' END
            WHERE workflow_id = @Id AND status IN ('pending', 'running') RETURNING id
            """,
            new { workflow.Id, end.Reason, transaction.Now });
        await transaction.Db.ExecuteAsync(
            "UPDATE workflow_data SET definition_json = NULL WHERE workflow_id = @Id",
            new { workflow.Id });
        foreach (var step in steps)
        {
            transaction.Notify(Topic.Log, step);
        }

        if (workflow.AgentId is { } agent)
        {
            transaction.Notify(Topic.Agent, agent);
            transaction.Notify(Topic.Queue);
            transaction.Notify(Topic.LogTail);
        }
    }
}
