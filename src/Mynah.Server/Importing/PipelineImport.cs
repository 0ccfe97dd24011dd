using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Triggers;
using Mynah.Protocol.Api;
using Mynah.Server.Data;
using Mynah.Server.Queue;
using Repository = Mynah.Server.Repositories.Repository;

namespace Mynah.Server.Importing;

/// <summary>Stores one of Woodpecker's pipelines with its configs, workflows, steps and logs.</summary>
internal sealed class PipelineImport(WoodpeckerDatabase source, Transaction transaction, LogImport logs)
{
    public async Task AddAsync(Repository repository, SourceRow row)
    {
        var id = await AddPipelineAsync(repository, row);
        var workflows = await source.RowsAsync("SELECT * FROM workflows WHERE pipeline_id = @p0 ORDER BY pid", row.Id);
        var outline = StoredJson.Write(new Plan(workflows.ConvertAll(Outline)));
        await transaction.Db.ExecuteAsync(
            """
            INSERT INTO pipeline_plans (pipeline_id, outline_json, uses_outputs) VALUES (@id, @outline, FALSE);
            UPDATE repositories SET discarded_pipelines = discarded_pipelines - 1 WHERE id = @repository
            """,
            new { id, outline, repository = repository.Id });
        await AddConfigsAsync(id, row);

        var steps = await source.RowsAsync("SELECT * FROM steps WHERE pipeline_id = @p0 ORDER BY pid", row.Id);
        foreach (var (position, workflow) in workflows.Index())
        {
            var workflowId = await AddWorkflowAsync(repository, id, position, workflow);
            foreach (var (place, step) in steps.Where(step => step.Number("ppid") == workflow.Number("pid")).Index())
            {
                await logs.CopyAsync(transaction, step, await AddStepAsync(workflowId, place, step));
            }
        }
    }

    private static Workflow Outline(SourceRow row) => new()
    {
        Name = row.Text("name"),
        Source = SourceSpan.StartOf(row.Text("name")),
        Steps = [],
        Matrix = [.. row.Map("environ")],
    };

    private Task<long> AddPipelineAsync(Repository repository, SourceRow row)
    {
        var (trigger, status) = (PastRuns.TriggerOf(row, repository), PastRuns.EndOf(row.Text("status"))!.Value);
        var created = row.Time("created") ?? 0;
        var finished = row.Time("finished") ?? row.Time("updated") ?? created;
        return transaction.Db.ExecuteScalarAsync<long>(
            """
            INSERT INTO pipelines (
              repository_id, number, status, event, ref, branch, author, sender, is_fork, takes_turns, is_held,
              trigger_json, variables_json, errors_json, cancel_json, reviewed_by, reviewed, created, updated, started,
              finished)
            VALUES (
              @Id, @Number, @status, @kind, @Ref, @Branch, @Author, @sender, @isFork, FALSE, @isHeld, @trigger,
              @variables, @errors, @cancel, @reviewer, @reviewed, @created, @finished, @started, @finished)
            RETURNING id
            """,
            new
            {
                repository.Id,
                trigger.Pipeline.Number,
                status = status.Name(),
                kind = trigger.Event.Name(),
                trigger.Commit.Ref,
                trigger.Commit.Branch,
                trigger.Commit.Author,
                sender = PastRuns.Name(row, "sender"),
                isFork = PastRuns.IsFork(row, trigger),

                // Restarting is not approving, and one that never started may have been waiting for that.
                isHeld = status == RunState.Declined
                    || (PastRuns.IsFork(row, trigger) && (row.Time("started") ?? row.Time("reviewed")) is null),
                trigger = StoredJson.Write(trigger),
                variables = StoredJson.Write(row.Map("additional_variables")),
                errors = StoredJson.Write(PastRuns.ErrorsOf(row)),
                cancel = PastRuns.CancellationOf(row) is { } why ? StoredJson.Write(why) : null,
                reviewer = PastRuns.OrNull(row.Text("reviewer")),
                reviewed = row.Time("reviewed"),
                created,
                started = row.Time("started"),
                finished,
            });
    }

    private async Task AddConfigsAsync(long id, SourceRow pipeline)
    {
        var configs = await source.RowsAsync(
            "SELECT configs.* FROM pipeline_configs JOIN configs ON configs.id = config_id WHERE pipeline_id = @p0",
            pipeline.Id);
        foreach (var config in configs.DistinctBy(config => config.Text("name")))
        {
            await transaction.Db.ExecuteAsync(
                "INSERT INTO pipeline_configs VALUES (@id, @name, @data)",
                new { id, name = config.Text("name"), data = Blob.Of(config.Bytes("data")) });
        }
    }

    private async Task<long> AddWorkflowAsync(Repository repository, long pipeline, int position, SourceRow row)
    {
        var requirements = new AgentRequirements(new Dictionary<string, IReadOnlyList<string>>(), repository.OrgId, false);
        var id = await transaction.Db.ExecuteScalarAsync<long>(
            """
            INSERT INTO workflows (
              pipeline_id, repository_id, position, pid, name, status, reason, demands_json, concurrency_limit,
              started, finished)
            VALUES (@pipeline, @Id, @position, @pid, @name, @status, @reason, @requirements, 0, @started, @finished)
            RETURNING id
            """,
            new
            {
                pipeline,
                repository.Id,
                position,
                pid = int.CreateSaturating(row.Number("pid")),
                name = row.Text("name"),
                status = PastRuns.StateOf(row).Name(),
                reason = PastRuns.OrNull(row.Text("error")),
                requirements = StoredJson.Write(requirements),
                started = row.Time("started"),
                finished = row.Time("finished") ?? row.Time("started"),
            });
        await transaction.Db.ExecuteAsync("INSERT INTO workflow_data (workflow_id) VALUES (@id)", new { id });
        return id;
    }

    private Task<long> AddStepAsync(long workflow, int position, SourceRow row) =>
        transaction.Db.ExecuteScalarAsync<long>(
            """
            INSERT INTO steps (
              workflow_id, position, pid, name, kind, is_filtered, status, exit_code, reason, started, finished)
            VALUES (@workflow, @position, @pid, @name, @kind, FALSE, @status, @code, @reason, @started, @finished)
            RETURNING id
            """,
            new
            {
                workflow,
                position,
                pid = int.CreateSaturating(row.Number("pid")),
                name = row.Text("name"),
                kind = PastRuns.OrNull(row.Text("type")) ?? "commands",
                status = PastRuns.StateOf(row).Name(),
                code = int.CreateSaturating(row.Number("exit_code")),
                reason = PastRuns.OrNull(row.Text("error")),
                started = row.Time("started"),
                finished = row.Time("finished") ?? row.Time("started"),
            });
}
