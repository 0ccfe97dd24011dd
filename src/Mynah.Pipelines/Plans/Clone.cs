using Mynah.Pipelines.Triggers;

namespace Mynah.Pipelines.Plans;

/// <summary>Checks the pipeline's commit out, without an image.</summary>
public sealed record Clone : StepAction
{
    public string Directory { get; init; } = ".";

    /// <summary>The number of commits to fetch; null for the full history.</summary>
    public int? Depth { get; init; }

    public bool Tags { get; init; }

    public bool Submodules { get; init; }

    /// <summary>Whether submodules have their full history. Otherwise each submodule has one commit.</summary>
    public bool SubmoduleHistory { get; init; }

    /// <summary>Whether submodules are at the tips of their branches, and not at the recorded commits.</summary>
    public bool SubmodulesFollowBranch { get; init; }

    public bool LargeFiles { get; init; } = true;

    /// <summary>The local branch that the commit is put on; null for a detached head.</summary>
    public string? Branch { get; init; }

    /// <summary>A commit or a ref to check out instead of the pipeline's commit.</summary>
    public string? Revision { get; init; }

    /// <summary>A repository to clone instead of the pipeline's repository.</summary>
    public string? Remote { get; init; }

    /// <summary><c>sha1</c> or <c>sha256</c>; null for the commit's format.</summary>
    public string? ObjectFormat { get; init; }

    /// <summary>Whether TLS verification is off for hosts that get none of the repository's credentials.</summary>
    public bool SkipsVerification { get; init; }

    /// <summary>Certificates to trust for such hosts: a file in the pipeline's commit, or a URL.</summary>
    public string? Certificates { get; init; }

    /// <summary>The number of retries after a failed fetch.</summary>
    public int Retries { get; init; } = 5;

    public TimeSpan Backoff { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>
    /// The image of the plugin that this clone replaces, if it uses secrets restricted to that image.
    /// </summary>
    public string? GuardedImage { get; init; }

    public bool NeedsEmptyDirectory { get; init; }

    public CloneTarget? Target { get; init; }

    /// <summary>Merges a pull request with its target branch, if the forge's settings ask for that.</summary>
    internal Clone WithForgeMerge(Trigger trigger) =>
        trigger is { Event: EventKind.PullRequest, PullRequest: { IsBuiltMerged: true } pull }
            ? this with
            {
                Target = new CloneTarget(pull.TargetBranch, IsMerged: true) { Commit = pull.TargetCommit },

                // Fetch one more commit, so that the checkout still has the pipeline's own commit.
                Depth = Depth == int.MaxValue ? null : Depth + 1,
            }
            : this;
}

/// <summary>A pull request's target branch, which the checkout gets as <c>origin/BRANCH</c>.</summary>
/// <param name="Branch">The branch's name.</param>
/// <param name="IsMerged">Whether the branch is also merged into the checked-out commit.</param>
public sealed record CloneTarget(string Branch, bool IsMerged)
{
    /// <summary>The branch's commit when the pipeline was created; null for the newest commit.</summary>
    public string? Commit { get; init; }

    /// <summary>The author of the merge commit, together with <see cref="AuthorEmail"/>.</summary>
    public string? AuthorName { get; init; }

    public string? AuthorEmail { get; init; }
}

/// <summary>
/// Clone settings that may come from secrets are stored as variables of the step, so they are authorized and resolved
/// like any step's variables. They are never put in a process's environment.
/// </summary>
public static class CloneVariables
{
    /// <summary>Overrides <see cref="Clone.Remote"/>.</summary>
    public const string Remote = "CLONE_REMOTE";

    public const string SshKey = "CLONE_SSH_KEY";

    public const string KnownHosts = "CLONE_KNOWN_HOSTS";

    /// <summary>A JSON object of URLs, by the names of submodules.</summary>
    public const string SubmoduleUrls = "CLONE_SUBMODULE_URLS";
}
