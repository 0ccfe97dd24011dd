using Mynah.Pipelines.Scheduling;

namespace Mynah.Pipelines.Lifecycle;

/// <summary>Gives a pipeline its final status, once all its workflows have ended.</summary>
internal static class PipelineResult
{
    public static Status Of(PipelineState state) => state.CancelCause switch
    {
        { SupersededBy: not null } when UninterruptibleWorkFailed(state) => Status.Failure,
        { Step: not null } => Status.Failure,
        not null => Status.Killed,
        _ when state.HasFailure(Status.Failure) => Status.Failure,
        _ when state.HasFailure(Status.Error) => Status.Error,
        _ when state.Workflows.Exists(workflow => workflow.Status == Status.Declined) => Status.Declined,
        _ when state.Workflows.Exists(workflow => workflow.Status == Status.Killed) => Status.Killed,
        _ => Status.Success,
    };

    /// <summary>A migration that went on after a newer push, and failed, must not show as merely cancelled.</summary>
    private static bool UninterruptibleWorkFailed(PipelineState state) => state.Workflows.Index().Any(one =>
        one.Item.Status == Status.Failure && Interruption.IsProtected(state.Plan.Workflows[one.Index], one.Item));
}
