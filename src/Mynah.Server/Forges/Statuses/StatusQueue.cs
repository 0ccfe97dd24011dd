using Mynah.Pipelines.Lifecycle;
using Mynah.Pipelines.Scheduling;
using Mynah.Server.Forges.Queues;
using Mynah.Server.Runs.Creation;
using Mynah.Server.Runs.Lifecycle;
using Mynah.Server.Runs.Pipelines;

namespace Mynah.Server.Forges.Statuses;

/// <summary>Puts each change of a workflow's state into the outbox, in the transaction that makes the change.</summary>
internal static class StatusQueue
{
    /// <summary>The workflow name that is reported for a pipeline whose config is invalid.</summary>
    private const string Config = "config";

    public static async Task ReportAsync(Transaction transaction, RunChanged change)
    {
        var (pipeline, state, changed) = change;
        QueuedStatus? about = null;
        foreach (var position in changed)
        {
            if (await IsOutdatedAsync(transaction, pipeline, position))
            {
                continue;
            }

            var workflow = (await transaction.Db.FindWorkflowAsync(pipeline.Id, position))!;
            var namesakes = state.Plan.Workflows.Index().Where(other => other.Item.Name == workflow.Name).ToList();
            await QueueAsync(transaction, pipeline, Describe(about ??= About(pipeline), state, workflow) with
            {
                Workflow = workflow.Name,
                Axis = namesakes.Count > 1 ? namesakes.FindIndex(other => other.Index == position) + 1 : 0,
                Pid = workflow.Pid,
            });
        }

        if (state.Status.ToRunState() != pipeline.Status)
        {
            await ReportDeploymentAsync(transaction, pipeline, state.Status.ToRunState());
        }
    }

    /// <summary>Reports a new pipeline's invalid config. A restart with a valid config clears that status.</summary>
    public static async Task ReportConfigAsync(Transaction transaction, PipelineStored stored)
    {
        var (pipeline, parent) = stored;
        var about = About(pipeline) with { Workflow = Config };
        if (pipeline.Status == RunState.Error)
        {
            await QueueAsync(
                transaction,
                pipeline,
                about with { State = StatusState.Error, Description = "The config was refused" });
            await ReportDeploymentAsync(transaction, pipeline, RunState.Error);
        }
        else if (parent is { Status: RunState.Error, Started: null }
            && parent.Event == pipeline.Event
            && (await transaction.Db.WorkflowsAsync(parent.Id)).Count == 0)
        {
            await QueueAsync(
                transaction,
                pipeline,
                about with { State = StatusState.Success, Description = "The config was accepted" });
        }
    }

    private static Task ReportDeploymentAsync(Transaction transaction, Pipeline pipeline, RunState state) =>
        pipeline.DeploymentId.Length == 0
            ? Task.CompletedTask
            : QueueAsync(
                transaction,
                pipeline,
                In(About(pipeline), state) with { DeploymentId = pipeline.DeploymentId });

    private static QueuedStatus About(Pipeline pipeline)
    {
        var trigger = pipeline.ReadTrigger();

        // A fork's branch may be called "main", and must not affect the status of this repository's "main".
        var name = trigger.PullRequest is not { } request ? trigger.Commit.Ref.Split('/', 3)[^1]
            : pipeline.IsFork ? trigger.Commit.Ref
            : request.SourceBranch;
        return new QueuedStatus(trigger.Commit.Sha, name, trigger.Event, pipeline.Number);
    }

    /// <summary>
    /// Forges have no "skipped" status that branch protection accepts. So a skipped workflow is reported as a success,
    /// unless it was skipped after a failure or a cancellation.
    /// </summary>
    private static QueuedStatus Describe(QueuedStatus about, PipelineState state, WorkflowRow workflow)
    {
        bool IsIgnored(int id) => state.Workflows[id].Status.IsFailure() && state.Plan.Workflows[id].IgnoreFailure;

        if (workflow.Status == RunState.Skipped)
        {
            var isWell = state.CancelCause is null && state.Workflows.Index().All(one =>
                !one.Item.Status.HasEnded()
                || one.Item.Status is Status.Success or Status.Skipped
                || IsIgnored(one.Index));
            var why = string.Concat($"Skipped: {workflow.Reason}".Where(one => !char.IsSurrogate(one)));
            return about with { State = isWell ? StatusState.Success : StatusState.Cancelled, Description = why };
        }

        return IsIgnored(workflow.Position)
            ? about with { State = StatusState.Success, Description = "Failed, which its config allows" }
            : In(about, workflow.Status);
    }

    private static QueuedStatus In(QueuedStatus about, RunState state)
    {
        var (told, description) = state switch
        {
            RunState.Pending => (StatusState.Pending, "Waiting to start"),
            RunState.Blocked => (StatusState.Pending, "Waiting for approval"),
            RunState.Running => (StatusState.Running, "Running"),
            RunState.Success => (StatusState.Success, "Succeeded"),
            RunState.Failure => (StatusState.Failure, "Failed"),
            RunState.Declined => (StatusState.Failure, "Declined"),
            RunState.Error => (StatusState.Error, "Could not be run"),
            _ => (StatusState.Cancelled, "Cancelled"),
        };
        return about with { State = told, Description = description };
    }

    /// <summary>
    /// Whether a later pipeline reports under the same name, so that this one must not overwrite its status. A skipped
    /// workflow without an end time was filtered out, and has reported nothing.
    /// </summary>
    private static async Task<bool> IsOutdatedAsync(Transaction transaction, Pipeline pipeline, int position) =>
        await transaction.Db.ExecuteScalarAsync<long>(
            """
            SELECT COUNT(*) FROM pipelines p JOIN workflows w ON w.pipeline_id = p.id
            WHERE p.repository_id = @RepositoryId AND p.number > @Number AND p.status_sha = @StatusSha
              AND p.event = @Event AND p.ref = @Ref AND w.position = @position
              AND NOT (w.status = 'skipped' AND w.finished IS NULL)
            """,
            new
            {
                pipeline.RepositoryId,
                pipeline.Number,
                pipeline.StatusSha,
                pipeline.Event,
                pipeline.Ref,
                position,
            }) > 0;

    private static async Task QueueAsync(Transaction transaction, Pipeline pipeline, QueuedStatus status)
    {
        await ForgeQueueQueries.WakeAsync(transaction, pipeline.RepositoryId, ForgeQueue.Statuses);
        await transaction.Db.ExecuteAsync(
            "INSERT INTO forge_statuses (repository_id, status_json) VALUES (@RepositoryId, @json)",
            new { pipeline.RepositoryId, json = StoredJson.Write(status, ForgesJson.Types) });
    }
}
