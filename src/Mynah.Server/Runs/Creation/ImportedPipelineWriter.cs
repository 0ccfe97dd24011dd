using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Triggers;
using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Runs.Pipelines;
using Mynah.Server.Runs.Queue;
using Repository = Mynah.Server.Directory.Repositories.Repository;

namespace Mynah.Server.Runs.Creation;

/// <summary>Stores pipelines that finished on another CI server. They bypass the pipeline lifecycle.</summary>
internal sealed class ImportedPipelineWriter(Transaction transaction, Repository repository)
{
    /// <summary>The pipeline's number must have been reserved. Returns the pipeline's id.</summary>
    public async Task<long> AddPipelineAsync(Pipeline pipeline, Trigger trigger, Plan outline)
    {
        var id = await transaction.Db.ExecuteScalarAsync<long>(
            """
            INSERT INTO pipelines (
              repository_id, number, status, event, ref, branch, author, sender, is_fork, takes_turns, is_held,
              trigger_json, variables_json, errors_json, cancel_json, reviewed_by, reviewed, created, updated, started,
              finished)
            VALUES (
              @Id, @Number, @status, @kind, @Ref, @Branch, @Author, @Sender, @IsFork, FALSE, @IsHeld, @trigger,
              @VariablesJson, @ErrorsJson, @CancelJson, @ReviewedBy, @Reviewed, @Created, @Finished, @Started,
              @Finished)
            RETURNING id
            """,
            new
            {
                repository.Id,
                trigger.Pipeline.Number,
                status = pipeline.Status.Name(),
                kind = trigger.Event.Name(),
                trigger.Commit.Ref,
                trigger.Commit.Branch,
                trigger.Commit.Author,
                pipeline.Sender,
                pipeline.IsFork,
                pipeline.IsHeld,
                trigger = StoredJson.Write(trigger),
                pipeline.VariablesJson,
                pipeline.ErrorsJson,
                pipeline.CancelJson,
                pipeline.ReviewedBy,
                pipeline.Reviewed,
                pipeline.Created,
                pipeline.Started,
                pipeline.Finished,
            });
        await transaction.Db.ExecuteAsync(
            "INSERT INTO pipeline_plans (pipeline_id, outline_json, uses_outputs) VALUES (@id, @json, FALSE)",
            new { id, json = StoredJson.Write(outline) });
        await RepositoryWriter.CountDiscardedAsync(transaction, repository.Id, -1);
        return id;
    }

    public async Task<long> AddWorkflowAsync(WorkflowRow workflow)
    {
        var none = new AgentRequirements(new Dictionary<string, IReadOnlyList<string>>(), repository.OrgId, false);
        var id = await transaction.Db.ExecuteScalarAsync<long>(
            """
            INSERT INTO workflows (
              pipeline_id, repository_id, position, pid, name, status, reason, demands_json, concurrency_limit,
              started, finished)
            VALUES (@PipelineId, @Id, @Position, @Pid, @Name, @status, @Reason, @demands, 0, @Started, @Finished)
            RETURNING id
            """,
            new
            {
                workflow.PipelineId,
                repository.Id,
                workflow.Position,
                workflow.Pid,
                workflow.Name,
                status = workflow.Status.Name(),
                workflow.Reason,
                demands = StoredJson.Write(none, RunsJson.Types),
                workflow.Started,
                workflow.Finished,
            });
        await transaction.Db.ExecuteAsync("INSERT INTO workflow_data (workflow_id) VALUES (@id)", new { id });
        return id;
    }

    public Task<long> AddStepAsync(StepRow step) => transaction.Db.ExecuteScalarAsync<long>(
        """
        INSERT INTO steps (
          workflow_id, position, pid, name, kind, is_filtered, status, exit_code, reason, started, finished)
        VALUES (@WorkflowId, @Position, @Pid, @Name, @Kind, FALSE, @status, @ExitCode, @Reason, @Started, @Finished)
        RETURNING id
        """,
        new
        {
            step.WorkflowId,
            step.Position,
            step.Pid,
            step.Name,
            step.Kind,
            status = step.Status.Name(),
            step.ExitCode,
            step.Reason,
            step.Started,
            step.Finished,
        });
}
