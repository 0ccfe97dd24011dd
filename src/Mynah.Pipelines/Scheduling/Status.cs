namespace Mynah.Pipelines.Scheduling;

/// <summary>Where a step, a workflow or a pipeline stands.</summary>
public enum Status
{
    Pending,

    /// <summary>Waiting for approval.</summary>
    Blocked,
    Running,
    Success,
    Failure,
    Skipped,

    /// <summary>Cancelled while it ran.</summary>
    Killed,
}

public static class Statuses
{
    public static bool HasEnded(this Status status) => status >= Status.Success;

    public static string Name(this Status status) => status switch
    {
        Status.Pending => "pending",
        Status.Blocked => "blocked",
        Status.Running => "running",
        Status.Success => "success",
        Status.Failure => "failure",
        Status.Skipped => "skipped",
        Status.Killed => "killed",
        _ => throw new ArgumentOutOfRangeException(nameof(status)),
    };
}
