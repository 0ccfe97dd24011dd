using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Triggers;
using Mynah.Server.Runs.Creation;
using Mynah.Server.Runs.Pipelines;
using Repository = Mynah.Server.Directory.Repositories.Repository;

namespace Mynah.Server.Admin.Importing;

/// <summary>Stores one of Woodpecker's pipelines with its configs, workflows, steps and logs.</summary>
internal sealed class PipelineImport(WoodpeckerDatabase source, Transaction transaction, LogImport logs)
{
    public async Task AddAsync(Repository repository, SourceRow row)
    {
        var writer = new ImportedPipelineWriter(transaction, repository);
        var trigger = PastRuns.TriggerOf(row, repository);
        var workflows = await source.RowsAsync("SELECT * FROM workflows WHERE pipeline_id = @p0 ORDER BY pid", row.Id);
        var outline = new Plan(workflows.ConvertAll(Outline));
        var id = await writer.AddPipelineAsync(PipelineOf(row, trigger), trigger, outline);
        await AddConfigsAsync(id, row);

        var steps = await source.RowsAsync("SELECT * FROM steps WHERE pipeline_id = @p0 ORDER BY pid", row.Id);
        foreach (var (position, workflow) in workflows.Index())
        {
            var workflowId = await writer.AddWorkflowAsync(WorkflowOf(workflow, id, position));
            foreach (var (place, step) in steps.Where(step => step.Number("ppid") == workflow.Number("pid")).Index())
            {
                await logs.CopyAsync(transaction, step, await writer.AddStepAsync(StepOf(step, workflowId, place)));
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

    private async Task AddConfigsAsync(long id, SourceRow pipeline)
    {
        var configs = await source.RowsAsync(
            "SELECT configs.* FROM pipeline_configs JOIN configs ON configs.id = config_id WHERE pipeline_id = @p0",
            pipeline.Id);
        foreach (var config in configs.DistinctBy(config => config.Text("name")))
        {
            await PipelineWriter.AddConfigAsync(transaction, id, config.Text("name"), config.Bytes("data"));
        }
    }

    private static Pipeline PipelineOf(SourceRow row, Trigger trigger)
    {
        var (status, created) = (PastRuns.EndOf(row.Text("status"))!.Value, row.Time("created") ?? 0);
        return new Pipeline
        {
            Status = status,
            Sender = PastRuns.Name(row, "sender"),
            IsFork = PastRuns.IsFork(row, trigger),

            // A restart must not skip approval, and a fork's pipeline that never started may have been waiting for it.
            IsHeld = status == RunState.Declined
                || (PastRuns.IsFork(row, trigger) && (row.Time("started") ?? row.Time("reviewed")) is null),
            VariablesJson = StoredJson.Write(row.Map("additional_variables")),
            ErrorsJson = StoredJson.Write(PastRuns.ErrorsOf(row)),
            CancelJson = PastRuns.CancellationOf(row) is { } why ? StoredJson.Write(why) : null,
            ReviewedBy = PastRuns.OrNull(row.Text("reviewer")),
            Reviewed = row.Time("reviewed"),
            Created = created,
            Started = row.Time("started"),
            Finished = row.Time("finished") ?? row.Time("updated") ?? created,
        };
    }

    private static WorkflowRow WorkflowOf(SourceRow row, long pipeline, int position) => new()
    {
        PipelineId = pipeline,
        Position = position,
        Pid = int.CreateSaturating(row.Number("pid")),
        Name = row.Text("name"),
        Status = PastRuns.StateOf(row),
        Reason = PastRuns.OrNull(row.Text("error")),
        Started = row.Time("started"),
        Finished = row.Time("finished") ?? row.Time("started"),
    };

    private static StepRow StepOf(SourceRow row, long workflow, int position) => new()
    {
        WorkflowId = workflow,
        Position = position,
        Pid = int.CreateSaturating(row.Number("pid")),
        Name = row.Text("name"),
        Kind = PastRuns.OrNull(row.Text("type")) ?? "commands",
        Status = PastRuns.StateOf(row),
        ExitCode = int.CreateSaturating(row.Number("exit_code")),
        Reason = PastRuns.OrNull(row.Text("error")),
        Started = row.Time("started"),
        Finished = row.Time("finished") ?? row.Time("started"),
    };
}
