using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Scheduling;
using Mynah.Protocol.Api;
using Mynah.Server.Data;
using Mynah.Server.Hosting;

namespace Mynah.Server.Pipelines;

/// <summary>
/// Restarting only what failed: the new pipeline takes the rest over, and shares its logs and artifacts.
/// </summary>
internal static class KeptWorkflows
{
    /// <summary>A workflow is kept if it succeeded, and nothing that it depends on runs again.</summary>
    public static async Task KeepSuccessesAsync(this Transaction transaction, Pipeline parent, long pipeline, Plan plan)
    {
        // The workflows that run again would find their inputs missing, and might succeed without them.
        if (await transaction.Db.FindPipelineAsync(parent.Id) is not { ArtifactsExpired: false })
        {
            throw ApiException.Conflict("the pipeline's artifacts have expired; restart all of it");
        }

        var old = await transaction.Db.WorkflowsAsync(parent.Id);
        var fresh = await transaction.Db.WorkflowsAsync(pipeline);
        bool Succeeded(int position) =>
            old.ElementAtOrDefault(position) is { Status: RunState.Success } before
                && before.Name == fresh[position].Name;

        bool StaysAsItWas(int position) => Succeeded(position) || plan.Workflows[position].Skip is not null;

        foreach (var workflow in fresh.Where(row => row.Status == RunState.Pending && Succeeded(row.Position)))
        {
            var before = old[workflow.Position];
            var oldSteps = await transaction.Db.StepsOfWorkflowAsync(before.Id);
            var newSteps = await transaction.Db.StepsOfWorkflowAsync(workflow.Id);
            if (Ancestry.OfWorkflow(plan, workflow.Position).All(StaysAsItWas)
                && oldSteps.Select(step => step.Name).SequenceEqual(newSteps.Select(step => step.Name)))
            {
                await KeepAsync(transaction, before, workflow.Id, before.KeptFrom ?? parent.Number);
                foreach (var (from, to) in oldSteps.Zip(newSteps))
                {
                    await KeepAsync(transaction, from, to.Id);
                }
            }
        }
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

    private static Task<int> KeepAsync(Transaction transaction, StepRow before, long id) => transaction.Db.ExecuteAsync(
        """
        UPDATE steps SET status = @status, exit_code = @ExitCode, reason = @Reason, started = @Started,
          finished = @Finished
        WHERE id = @id;
        INSERT INTO log_chunks
        SELECT @id, start_byte, bytes, start_line, line_ends, data, blob_name FROM log_chunks WHERE step_id = @original;
        INSERT INTO test_reports SELECT @id, report_json FROM test_reports WHERE step_id = @original;
        INSERT INTO artifacts SELECT @id, blob_name, bytes, created FROM artifacts WHERE step_id = @original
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
        });
}
