using System.Collections.ObjectModel;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Triggers;
using Mynah.Server.Runs.Pipelines;
using Mynah.Server.Secrets;
using Repository = Mynah.Server.Directory.Repositories.Repository;

namespace Mynah.Server.Runs.Creation;

/// <summary>Asks for a pipeline on a commit that the server's copy of the repository has.</summary>
internal sealed record PipelineRequest(Repository Repository, EventKind Event, Commit Commit)
{
    /// <summary>The login of the user who asked; empty for the server itself.</summary>
    public string Sender { get; init; } = "";

    public IReadOnlyList<string> ChangedFiles { get; init; } = [];

    public PullRequest? PullRequest { get; init; }

    /// <summary>The commit is a stranger's.</summary>
    public bool IsFork { get; init; }

    /// <summary>Whether the whole pipeline waits for approval before anything starts.</summary>
    public bool IsHeld { get; init; }

    public ForgeDetails ForgeDetails { get; init; } = new();

    public string CronJob { get; init; } = "";

    public string DeployTarget { get; init; } = "";

    public string DeployTask { get; init; } = "";

    /// <summary>Given by whoever started it by hand.</summary>
    public IReadOnlyDictionary<string, string> Variables { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>For a direct run.</summary>
    public PassedValues? Passed { get; init; }

    /// <summary>In place of the repository's settings, for a direct run.</summary>
    public DirectRunOptions? Direct { get; init; }

    /// <summary>Set if a workflow's push starts it.</summary>
    public PipelineChain? Chain { get; init; }

    /// <summary>The pipeline that it restarts or deploys.</summary>
    public Pipeline? Parent { get; init; }

    /// <summary>The pinned values of the pipeline that it restarts.</summary>
    public byte[]? SealedValues { get; init; }

    /// <summary>Whether the parent's workflows that succeeded are kept, with their logs and artifacts.</summary>
    public bool KeepsSuccesses { get; init; }

    /// <summary>
    /// Runs in the transaction that stores the pipeline, or in its own if there is nothing to run. If it throws,
    /// nothing is stored.
    /// </summary>
    public Func<Transaction, Task>? InSameTransaction { get; init; }
}

/// <summary>What else a forge has told of the event.</summary>
internal sealed record ForgeDetails
{
    /// <summary>The event's page there.</summary>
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
/// <param name="Notes">Lines for whoever asked: the link, the problems, or why nothing runs.</param>
internal sealed record CreateResult(Pipeline? Pipeline, IReadOnlyList<string> Notes)
{
    /// <summary>What planning gave; null if there is no config.</summary>
    public PlanResult? Result { get; init; }
}
