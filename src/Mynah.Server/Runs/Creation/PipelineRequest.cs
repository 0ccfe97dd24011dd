using System.Collections.ObjectModel;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Triggers;
using Mynah.Server.Runs.Pipelines;
using Mynah.Server.Secrets;
using Repository = Mynah.Server.Directory.Repositories.Repository;

namespace Mynah.Server.Runs.Creation;

/// <summary>A request for a pipeline on a commit that is in the server's copy of the repository.</summary>
internal sealed record PipelineRequest(Repository Repository, EventKind Event, Commit Commit)
{
    /// <summary>The requesting user's login; empty if the server started the pipeline.</summary>
    public string Sender { get; init; } = "";

    public IReadOnlyList<string> ChangedFiles { get; init; } = [];

    public PullRequest? PullRequest { get; init; }

    /// <summary>Whether the commit comes from a fork, and so is untrusted.</summary>
    public bool IsFork { get; init; }

    /// <summary>Whether the whole pipeline waits for approval before anything starts.</summary>
    public bool IsHeld { get; init; }

    public ForgeDetails ForgeDetails { get; init; } = new();

    public string CronJob { get; init; } = "";

    public string DeployTarget { get; init; } = "";

    public string DeployTask { get; init; } = "";

    /// <summary>The variables of a manual run or a cron job.</summary>
    public IReadOnlyDictionary<string, string> Variables { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>The secrets and variables that the user passed to a direct run.</summary>
    public PassedValues? Passed { get; init; }

    /// <summary>Replaces the repository's settings in a direct run.</summary>
    public DirectRunOptions? Direct { get; init; }

    /// <summary>Set if a workflow's push starts the pipeline.</summary>
    public PipelineChain? Chain { get; init; }

    /// <summary>The pipeline that is restarted or deployed.</summary>
    public Pipeline? Parent { get; init; }

    /// <summary>The encrypted values that were pinned for the restarted pipeline.</summary>
    public byte[]? SealedValues { get; init; }

    /// <summary>Whether the parent's workflows that succeeded are kept, with their logs and artifacts.</summary>
    public bool KeepsSuccesses { get; init; }

    /// <summary>
    /// Runs in the transaction that stores the pipeline, or in a separate transaction if there is nothing to run. If
    /// the callback throws, nothing is stored.
    /// </summary>
    public Func<Transaction, Task>? InSameTransaction { get; init; }
}

/// <summary>Extra details of an event, as reported by a forge.</summary>
internal sealed record ForgeDetails
{
    /// <summary>The event's page on the forge.</summary>
    public string Url { get; init; } = "";

    /// <summary>The sender's avatar.</summary>
    public string Avatar { get; init; } = "";

    public IReadOnlyList<string> Reasons { get; init; } = [];

    public string ReleaseTitle { get; init; } = "";

    public bool IsPrerelease { get; init; }

    /// <summary>The id of the forge's deployment that gets the pipeline's status.</summary>
    public string DeploymentId { get; init; } = "";
}

/// <param name="Pipeline">Null if there is no config, or if filters left nothing to run.</param>
/// <param name="Notes">Messages for the user: the pipeline's link, its problems, or why nothing runs.</param>
internal sealed record CreateResult(Pipeline? Pipeline, IReadOnlyList<string> Notes)
{
    /// <summary>The planner's result; null if there is no config.</summary>
    public PlanResult? Result { get; init; }
}
