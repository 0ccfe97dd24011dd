namespace Mynah.Pipelines.Scheduling;

/// <summary>The status of a step, a workflow or a pipeline.</summary>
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

    /// <summary>Its approval was refused, or not given in time.</summary>
    Declined,

    /// <summary>The system failed, and not a step.</summary>
    Error,
}

public static class Statuses
{
    public static bool HasEnded(this Status status) => status >= Status.Success;

    /// <summary>To the workflows that depend on it, a failure of the system is a failure like any other.</summary>
    public static bool IsFailure(this Status status) => status is Status.Failure or Status.Error;

    public static string Name(this Status status) => status switch
    {
        Status.Pending => "pending",
        Status.Blocked => "blocked",
        Status.Running => "running",
        Status.Success => "success",
        Status.Failure => "failure",
        Status.Skipped => "skipped",
        Status.Killed => "killed",
        Status.Declined => "declined",
        Status.Error => "error",
        _ => throw new ArgumentOutOfRangeException(nameof(status)),
    };
}
