using Mynah.Pipelines.Triggers;
using Repository = Mynah.Server.Directory.Repositories.Repository;

namespace Mynah.Server.Forges.Statuses;

internal enum StatusState
{
    Pending,
    Running,
    Success,
    Failure,
    Error,
    Cancelled,
}

/// <summary>A status to report to a forge, for one workflow or for a whole deployment.</summary>
/// <param name="Sha">The commit.</param>
/// <param name="Ref">The branch or tag that GitLab lists the status under.</param>
/// <param name="Event">The pipeline's event.</param>
/// <param name="Number">The pipeline's number.</param>
internal sealed record QueuedStatus(string Sha, string Ref, EventKind Event, long Number)
{
    public StatusState State { get; init; }

    public string Description { get; init; } = "";

    public string Workflow { get; init; } = "";

    /// <summary>The number of the matrix combination, from 1; 0 if there is only one.</summary>
    public int Axis { get; init; }

    /// <summary>The workflow's pid; 0 for the whole pipeline.</summary>
    public int Pid { get; init; }

    /// <summary>Set if the status is for a deployment instead of the commit.</summary>
    public string DeploymentId { get; init; } = "";

    public string ContextIn(Repository repository, StatusContext format) =>
        format.Of(repository.ForgeName, Event, Workflow, Axis);
}
