using Mynah.Pipelines.Plans;
using Mynah.Server.Runs.Queue;

namespace Mynah.Server.Runs.Pipelines;

/// <summary>Converts pipelines to their API types.</summary>
internal static class PipelineViews
{
    /// <summary>The pipeline without its workflows, for lists.</summary>
    public static PipelineInfo ToInfo(this Pipeline pipeline)
    {
        var trigger = pipeline.ReadTrigger();
        var commit = trigger.Commit;
        return new PipelineInfo
        {
            Id = pipeline.Id,
            Number = pipeline.Number,
            Parent = trigger.Pipeline.Parent,
            Event = pipeline.Event,
            EventReason = trigger.Reasons,
            Status = pipeline.Status,
            Errors = StoredJson.Read<List<PipelineError>>(pipeline.ErrorsJson),
            Created = pipeline.Created / 1000,
            Updated = pipeline.Updated / 1000,
            Started = pipeline.Started / 1000 ?? 0,
            Finished = pipeline.Finished / 1000 ?? 0,
            Commit = commit.Sha,
            Branch = commit.Branch,
            Ref = commit.Ref,
            Refspec = trigger.PullRequest is { } request ? $"{request.SourceBranch}:{request.TargetBranch}" : "",
            Title = commit.Message.Split('\n', 2)[0],
            Message = commit.Message,
            Timestamp = commit.Time?.ToUnixTimeSeconds() ?? 0,
            Author = commit.Author,
            AuthorEmail = commit.AuthorEmail,
            AuthorAvatar = commit.AuthorAvatar,
            Sender = pipeline.Sender,
            ForgeUrl = trigger.Pipeline.ForgeUrl,
            DeployTo = trigger.DeployTarget,
            DeployTask = trigger.DeployTask,
            RerunCount = trigger.Pipeline.Reruns,
            ReviewedBy = pipeline.ReviewedBy ?? "",
            Reviewed = pipeline.Reviewed / 1000 ?? 0,
            Cron = trigger.CronJob is [_, ..] job ? job : null,
            FromFork = pipeline.IsFork,
            LogsExpired = pipeline.LogsExpired ? true : null,
            ArtifactsExpired = pipeline.ArtifactsExpired ? true : null,
            CancelInfo = pipeline.CancelJson is null ? null : StoredJson.Read<CancelInfo>(pipeline.CancelJson),
            ChangedFiles = trigger.ChangedFiles is [_, ..] files ? files : null,
            PrLabels = trigger.PullRequest?.Labels,
            PrMilestone = trigger.PullRequest?.Milestone is [_, ..] milestone ? milestone : null,
            PrDraft = trigger.PullRequest?.IsDraft,
            TagTitle = commit.Tag is [_, ..] tag ? tag : null,
            Release = pipeline.Event == "release" ? new ReleaseInfo(trigger.ReleaseTitle, trigger.IsPrerelease) : null,
            IsPrerelease = trigger.IsPrerelease ? true : null,
            NeedsApproval = pipeline.IsHeld ? true : null,
            Variables = pipeline.ReadVariables() is { Count: > 0 } variables ? variables : null,
        };
    }

    /// <summary>
    /// Returns the pipeline with its workflows and steps, which are at least as new as the given row.
    /// </summary>
    public static async Task<PipelineInfo> DetailAsync(this DbConnection db, Pipeline pipeline)
    {
        var rows = await db.RowsOfAsync(pipeline);
        var (_, plan, workflows) = rows;
        var steps = (await db.StepsOfPipelineAsync(pipeline.Id)).ToLookup(step => step.WorkflowId);
        var waits = new WaitReasons(db);
        var views = new List<(WorkflowInfo Info, bool IsFiltered)>();
        foreach (var workflow in workflows)
        {
            var planned = plan.Workflows[workflow.Position];
            var info = ToInfo(workflow, planned, [.. steps[workflow.Id]]) with
            {
                DependsOn = [.. planned.Needs.Select(need => workflows[need.Workflow].Pid)],
                Reason = workflow.Status.HasEnded() ? workflow.Reason : await waits.ExplainAsync(rows, workflow),
            };
            views.Add((info, planned.Skip is not null));
        }

        return pipeline.ToInfo() with
        {
            Workflows = [.. views.Where(view => !view.IsFiltered).Select(view => view.Info)],
            FilteredWorkflows = [.. views.Where(view => view.IsFiltered).Select(view => view.Info)],
        };
    }

    public static FeedEntry ToFeedEntry(this PipelineInfo pipeline, long repository, string fullName) => new()
    {
        RepoId = repository,
        FullName = fullName,
        Id = pipeline.Id,
        Number = pipeline.Number,
        Event = pipeline.Event,
        Status = pipeline.Status,
        Created = pipeline.Created,
        Started = pipeline.Started,
        Finished = pipeline.Finished,
        Commit = pipeline.Commit,
        Branch = pipeline.Branch,
        Ref = pipeline.Ref,
        Refspec = pipeline.Refspec,
        Title = pipeline.Title,
        Message = pipeline.Message,
        Author = pipeline.Author,
        AuthorAvatar = pipeline.AuthorAvatar,
        AuthorEmail = pipeline.AuthorEmail,
    };

    private static WorkflowInfo ToInfo(WorkflowRow workflow, Workflow planned, List<StepRow> steps) => new()
    {
        Id = workflow.Id,
        PipelineId = workflow.PipelineId,
        Pid = workflow.Pid,
        Name = workflow.Name,
        State = workflow.Status,
        Error = workflow.Status == RunState.Skipped ? null : workflow.Reason,
        Reason = workflow.Reason,
        Queued = workflow.Queued / 1000,
        Started = workflow.Started / 1000,
        Finished = workflow.Finished / 1000,
        QueuedMs = workflow.Queued,
        StartedMs = workflow.Started,
        FinishedMs = workflow.Finished,
        AgentId = workflow.AgentId,
        Platform = planned.Labels.GetValueOrDefault("platform") is [var platform] ? platform : null,
        Environ = planned.Matrix.Count > 0 ? planned.Matrix.ToDictionary() : null,
        DependsOn = [],
        ReviewedBy = workflow.ReviewedBy,
        Reviewed = workflow.Reviewed / 1000,
        KeptFrom = workflow.KeptFrom,
        Children = [.. steps.Where(step => !step.IsFiltered).Select(step => ToInfo(workflow, step))],
        FilteredSteps = [.. steps.Where(step => step.IsFiltered).Select(step => ToInfo(workflow, step))],
    };

    private static bool? IsFailureIgnored(WorkflowRow workflow, StepRow step) =>
        workflow.Status == RunState.Success ? true : step.IgnoresFailure;

    private static StepInfo ToInfo(WorkflowRow workflow, StepRow step) => new()
    {
        Id = step.Id,
        Uuid = $"{workflow.PipelineId}-{step.Id}",
        PipelineId = workflow.PipelineId,
        Pid = step.Pid ?? workflow.Pid + 1 + step.Position,
        Ppid = workflow.Pid,
        Name = step.Name,
        State = step.Status,
        Type = step.Kind,
        ExitCode = step.ExitCode ?? 0,
        Error = step.Status == RunState.Skipped ? null : step.Reason,
        Reason = step.Reason,
        Started = step.Started / 1000,
        Finished = step.Finished / 1000,
        StartedMs = step.Started,
        FinishedMs = step.Finished,
        FailureIgnored = step.Status == RunState.Failure ? IsFailureIgnored(workflow, step) : null,
        LogDeleted = step.LogDeleted ? true : null,
    };
}
