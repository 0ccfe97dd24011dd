using Mynah.Pipelines.Lifecycle;
using Mynah.Pipelines.Plans;
using Mynah.Server.Artifacts;
using Mynah.Server.Directory.Access;
using Mynah.Server.Logs;
using Mynah.Server.Runs.Pipelines;

namespace Mynah.Server.Runs.Creation;

/// <summary>Copies successful workflows into a restart of failed ones, sharing their logs and artifacts.</summary>
internal static class KeptWorkflows
{
    public static async Task KeepSuccessesAsync(Transaction transaction, Pipeline parent, long pipeline, Plan plan)
    {
        // The workflows that run again would find their inputs missing, and might succeed without them.
        if (await transaction.Db.FindPipelineAsync(parent.Id) is not { ArtifactsExpired: false })
        {
            throw Errors.Conflict("the pipeline's artifacts have expired; restart all of it");
        }

        var old = await transaction.Db.WorkflowsAsync(parent.Id);
        var fresh = await transaction.Db.WorkflowsAsync(pipeline);
        var whole = new HashSet<int>();
        foreach (var (before, planned) in old.Zip(plan.Workflows))
        {
            if (await IsReusableAsync(transaction, before, planned))
            {
                whole.Add(before.Position);
            }
        }

        foreach (var position in Restart.Kept(plan, whole))
        {
            var (before, workflow) = (old[position], fresh[position]);
            await KeepAsync(transaction, before, workflow.Id, before.KeptFrom ?? parent.Number);
            var oldSteps = await transaction.Db.StepsOfWorkflowAsync(before.Id);
            foreach (var (from, to) in oldSteps.Zip(await transaction.Db.StepsOfWorkflowAsync(workflow.Id)))
            {
                await KeepAsync(transaction, from, to.Id);
            }
        }
    }

    /// <summary>Whether the workflow succeeded, is planned as before, and still has all its artifacts.</summary>
    private static async Task<bool> IsReusableAsync(Transaction transaction, WorkflowRow before, Workflow planned)
    {
        if (before.Status != RunState.Success || before.Name != planned.Name || planned.Skip is not null)
        {
            return false;
        }

        var steps = await transaction.Db.StepsOfWorkflowAsync(before.Id);
        var saved = await PipelineQueries.StepsWithArtifactsAsync(transaction.Db, before.Id);
        return steps.Select(step => step.Name).SequenceEqual(planned.Steps.Select(step => step.Name))
            && steps
                .Where(step => step.Status == RunState.Success && planned.Steps[step.Position].Action is SaveArtifacts)
                .All(step => saved.Contains(step.Position));
    }

    private static Task<int> KeepAsync(Transaction transaction, WorkflowRow before, long id, long keptFrom) =>
        transaction.Db.ExecuteAsync(
            """
            UPDATE workflows SET status = 'success', kept_from = @keptFrom, agent_id = @AgentId, queued = @Queued,
              started = @Started, finished = @Finished, reviewed_by = @ReviewedBy, reviewed = @Reviewed
            WHERE id = @id;
            UPDATE workflow_data SET definition_json = NULL,
              sealed_outputs = (SELECT sealed_outputs FROM workflow_data WHERE workflow_id = @original)
            WHERE workflow_id = @id
            """,
            new
            {
                id,
                original = before.Id,
                keptFrom,
                before.AgentId,
                before.Queued,
                before.Started,
                before.Finished,
                before.ReviewedBy,
                before.Reviewed,
            });

    private static async Task KeepAsync(Transaction transaction, StepRow before, long id)
    {
        await transaction.Db.ExecuteAsync(
            """
            UPDATE steps SET status = @status, exit_code = @ExitCode, reason = @Reason, started = @Started,
              finished = @Finished, log_deleted = @LogDeleted
            WHERE id = @id;
            INSERT INTO test_reports SELECT @id, report_json FROM test_reports WHERE step_id = @original
            """,
            new
            {
                id,
                original = before.Id,
                status = before.Status.Name(),
                before.ExitCode,
                before.Reason,
                before.Started,
                before.Finished,
                before.LogDeleted,
            });
        await LogQueries.CopyAsync(transaction, before.Id, id);
        await ArtifactStore.CopyAsync(transaction, before.Id, id);
    }
}
