using Mynah.Pipelines.Triggers;

namespace Mynah.Server.Forges;

/// <summary>A webhook's content in a form common to all forges. Stored until its pipeline has started.</summary>
/// <param name="Repository">The repository as the webhook describes it, which may be out of date.</param>
internal sealed record ForgeEvent(ForgeRepository Repository)
{
    /// <summary>Null if the event starts no pipeline, and only updates the server's copy of the repository.</summary>
    public EventKind? Kind { get; init; }

    /// <summary>The login of the user who caused the event; empty if the forge does not say.</summary>
    public string Sender { get; init; } = "";

    public string Avatar { get; init; } = "";

    /// <summary>A full ref name. For a deployment, it may also be a short name or a hash.</summary>
    public string Ref { get; init; } = "";

    /// <summary>The hash of the commit or of its tag; empty for the ref's current commit.</summary>
    public string Sha { get; init; } = "";

    /// <summary>The pushed branch's previous commit.</summary>
    public string Before { get; init; } = "";

    /// <summary>The event's page on the forge.</summary>
    public string Url { get; init; } = "";

    /// <summary>The title of the pull request, the release or the deployment.</summary>
    public string Title { get; init; } = "";

    public PullRequest? PullRequest { get; init; }

    /// <summary>The login of the pull request's author; empty if the forge does not say.</summary>
    public string Author { get; init; } = "";

    public bool IsFork { get; init; }

    public IReadOnlyList<string> Reasons { get; init; } = [];

    /// <summary>The branch that a release was made from.</summary>
    public string Branch { get; init; } = "";

    public bool IsPrerelease { get; init; }

    public string DeploymentId { get; init; } = "";

    public string DeployTarget { get; init; } = "";

    public string DeployTask { get; init; } = "";

    /// <summary>The id of a user whose permissions have changed.</summary>
    public string MemberId { get; init; } = "";

    /// <summary>Set for an imported repository, whose hook on the forge is still Woodpecker's.</summary>
    public bool IsImport { get; init; }

    /// <summary>
    /// Returns the event as a push. A deleted ref, or one that is neither a branch nor a tag, starts nothing.
    /// </summary>
    public ForgeEvent AsPush(string name, string before, string after)
    {
        static bool IsCommit(string sha) => BareRepository.IsHash(sha) && sha.Any(digit => digit != '0');

        return name.Split('/') is ["refs", ("heads" or "tags") and var kind, _, ..] && IsCommit(after)
            ? this with
            {
                Kind = kind == "tags" ? EventKind.Tag : EventKind.Push,
                Ref = name,
                Sha = after,
                Before = IsCommit(before) ? before : "",
            }
            : this;
    }
}
