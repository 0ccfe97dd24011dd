using Mynah.Pipelines.Plans;
using Mynah.Server.Runs.Creation;
using Mynah.Server.Runs.Pipelines;
using Mynah.Server.Runs.Queue;

namespace Mynah.Server.Triggers.DirectRuns;

/// <summary>Converts pipelines to the progress reports that the CLI displays.</summary>
internal static class RunProgress
{
    /// <summary>Returns the workflow's initial state, from the plan.</summary>
    public static WorkflowStanding Of(Workflow workflow) => new()
    {
        Name = workflow.Name,
        State = workflow.Skip is null ? RunState.Pending : RunState.Skipped,
        Reason = PipelineWriter.Explain(workflow.Skip),
        IsFiltered = workflow.Skip is not null,
        MayFail = workflow.IgnoreFailure,
        Matrix = workflow.Matrix.Count > 0 ? workflow.Matrix.ToDictionary() : null,
        Steps = [.. workflow.Steps.Select(Of)],
    };

    /// <summary>
    /// Reads the pipeline, then its workflows, then their steps, so a finished workflow never shows a running step.
    /// </summary>
    public static async Task<PipelineStanding> ProgressAsync(DbConnection db, Pipeline pipeline, Plan outline)
    {
        var workflows = await db.WorkflowsAsync(pipeline.Id);
        var steps = (await db.StepsOfPipelineAsync(pipeline.Id)).ToLookup(step => step.WorkflowId);
        var reports = await ReportQueries.ReportsByStepAsync(db, pipeline.Id);
        var waits = new WaitReasons(db);
        var whole = new PipelineRows(pipeline, outline, workflows);
        var progress = new List<WorkflowStanding>();
        foreach (var workflow in workflows)
        {
            progress.Add(Of(outline.Workflows[workflow.Position]) with
            {
                Id = workflow.Id,
                State = workflow.Status,
                Reason = workflow.Status.HasEnded() ? workflow.Reason : await waits.ExplainAsync(whole, workflow),
                IsQueued = workflow is { Status: RunState.Pending, Queued: not null },
                StartedMs = workflow.Started,
                DurationMs = workflow.Finished - workflow.Started,
                Steps =
                [
                    .. steps[workflow.Id]
                        .OrderBy(step => step.Position)
                        .Select(step => Of(step) with { Tests = reports.GetValueOrDefault(step.Id) }),
                ],
            });
        }

        return new PipelineStanding(pipeline.Status, pipeline.Finished - pipeline.Started, progress);
    }

    private static StepStanding Of(Step step) => new()
    {
        Name = step.Name,
        State = step.Skip is null ? RunState.Pending : RunState.Skipped,
        Reason = PipelineWriter.Explain(step.Skip),
        IsFiltered = step.Skip is not null,
        MayFail = step.OnFailure == FailurePolicy.Ignore,
        IsDetached = step.Action is RunContainer { Detach: true },
    };

    private static StepStanding Of(StepRow step) => new()
    {
        Id = step.Id,
        Name = step.Name,
        State = step.Status,
        Reason = step.Reason,
        IsFiltered = step.IsFiltered,
        ExitCode = step.ExitCode,
        StartedMs = step.Started,
        DurationMs = step.Finished - step.Started,
    };
}
