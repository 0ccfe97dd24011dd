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

/// <summary>What a forge is to be told about one workflow, or about a deployment as a whole.</summary>
/// <param name="Sha">The commit.</param>
/// <param name="Ref">The branch or tag that GitLab files it under.</param>
/// <param name="Event">The pipeline's.</param>
/// <param name="Number">The pipeline's.</param>
internal sealed record QueuedStatus(string Sha, string Ref, EventKind Event, long Number)
{
    public StatusState State { get; init; }

    public string Description { get; init; } = "";

    public string Workflow { get; init; } = "";

    /// <summary>Which combination of a matrix it is, from 1; 0 if there is only one.</summary>
    public int Axis { get; init; }

    /// <summary>The workflow's; 0 for the pipeline.</summary>
    public int Pid { get; init; }

    /// <summary>Set if it is for that deployment, and not for the commit.</summary>
    public string DeploymentId { get; init; } = "";

    public string ContextIn(Repository repository, StatusContext format) =>
        format.Of(repository.ForgeName, Event, Workflow, Axis);
}
