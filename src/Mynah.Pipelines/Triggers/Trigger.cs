namespace Mynah.Pipelines.Triggers;

/// <summary>The event that started a pipeline. Unknown text fields are empty.</summary>
public sealed record Trigger
{
    public required EventKind Event { get; init; }

    public required Repository Repository { get; init; }

    public required Commit Commit { get; init; }

    /// <summary>Set on the pull request events, and on no other.</summary>
    public PullRequest? PullRequest { get; init; }

    /// <summary>Empty when no file changed or the changes are not known.</summary>
    public IReadOnlyList<string> ChangedFiles { get; init; } = [];

    /// <summary>
    /// Whether the pipeline also covers a push whose changed files are unknown. If so, <c>on_empty</c> applies in
    /// addition to the list of changed files.
    /// </summary>
    public bool HasUnlistedChanges { get; init; }

    public IReadOnlyList<string> Reasons { get; init; } = [];

    public string CronJob { get; init; } = "";

    public string DeployTarget { get; init; } = "";

    public string DeployTask { get; init; } = "";

    public string ReleaseTitle { get; init; } = "";

    public bool IsPrerelease { get; init; }

    public PipelineFacts Pipeline { get; init; } = new();

    public Installation Installation { get; init; } = new();

    /// <summary>What started the previous pipeline on the branch.</summary>
    public Trigger? Previous { get; init; }
}

/// <summary>A repository. The URLs come from its forge.</summary>
public sealed record Repository(string Owner, string Name)
{
    public string FullName => Owner.Length == 0 ? Name : $"{Owner}/{Name}";

    public string RemoteId { get; init; } = "";

    public string Url { get; init; } = "";

    public string CloneUrl { get; init; } = "";

    public string SshCloneUrl { get; init; } = "";

    public string DefaultBranch { get; init; } = "";

    public bool IsPrivate { get; init; }

    public string ForgeType { get; init; } = "";

    public string ForgeUrl { get; init; } = "";
}

/// <param name="Sha">The commit that is built.</param>
/// <param name="Ref">The full name, such as <c>refs/heads/main</c> or <c>refs/pull/7/head</c>.</param>
public sealed record Commit(string Sha, string Ref)
{
    public const string BranchPrefix = "refs/heads/";
    public const string TagPrefix = "refs/tags/";

    /// <summary>For a pull request, its target branch.</summary>
    public string Branch { get; init; } = "";

    public string Tag => Ref.StartsWith(TagPrefix, StringComparison.Ordinal) ? Ref[TagPrefix.Length..] : "";

    public string Message { get; init; } = "";

    public string Author { get; init; } = "";

    public string AuthorEmail { get; init; } = "";

    public string AuthorAvatar { get; init; } = "";

    public DateTimeOffset? Time { get; init; }
}

public sealed record PullRequest(string Number, string SourceBranch, string TargetBranch)
{
    /// <summary>Null in a pipeline that was stored without it.</summary>
    public string? Title { get; init; }

    public IReadOnlyList<string> Labels { get; init; } = [];

    public string Milestone { get; init; } = "";

    public bool IsDraft { get; init; }

    /// <summary>The target branch's commit when the pipeline was created; null if it is not known.</summary>
    public string? TargetCommit { get; init; }

    /// <summary>Whether the forge's settings require building the pull request merged with its target branch.</summary>
    public bool IsBuiltMerged { get; init; }
}

/// <summary>What is known of the pipeline itself when it is planned.</summary>
public sealed record PipelineFacts
{
    public long Number { get; init; } = 1;

    public long Parent { get; init; }

    public int Reruns { get; init; }

    public string Url { get; init; } = "";

    public string ForgeUrl { get; init; } = "";

    public string Author { get; init; } = "";

    public string Avatar { get; init; } = "";

    public DateTimeOffset? Created { get; init; }

    public DateTimeOffset? Started { get; init; }

    /// <summary>This and <see cref="Status"/> are set only for a previous pipeline.</summary>
    public DateTimeOffset? Finished { get; init; }

    public string Status { get; init; } = "";
}

public sealed record Installation
{
    public string Url { get; init; } = "";

    public string Host { get; init; } = "";

    public string Version { get; init; } = "";
}
