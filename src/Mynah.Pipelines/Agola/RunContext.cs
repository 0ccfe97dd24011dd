using System.Globalization;
using System.Text.Json.Nodes;
using Mynah.Pipelines.Triggers;

namespace Mynah.Pipelines.Agola;

/// <summary>
/// A trigger in Agola's terms: a branch, a tag or a pull request. Fields that do not apply are empty.
/// </summary>
internal sealed class RunContext
{
    private const string SshPort = "22";

    public RunContext(Trigger trigger)
    {
        Trigger = trigger;
        var commit = trigger.Commit;
        if (trigger.PullRequest is not null)
        {
            RefType = "pull_request";
        }
        else if (commit.Tag != "")
        {
            (RefType, Tag) = ("tag", commit.Tag);
        }
        else
        {
            var isBranchRef = commit.Ref.StartsWith(Commit.BranchPrefix, StringComparison.Ordinal);
            (RefType, Branch) = ("branch", isBranchRef ? commit.Ref[Commit.BranchPrefix.Length..] : commit.Branch);
        }
    }

    public Trigger Trigger { get; }

    public string RefType { get; }

    public string Ref => Trigger.Commit.Ref;

    public string Branch { get; } = "";

    public string Tag { get; } = "";

    private string PullRequestId => Trigger.PullRequest?.Number ?? "";

    /// <summary>Jsonnet's <c>ctx</c>.</summary>
    public string ToJson() => new JsonObject
    {
        ["ref_type"] = RefType,
        ["ref"] = Ref,
        ["branch"] = Branch,
        ["tag"] = Tag,
        ["pull_request_id"] = PullRequestId,
        ["commit_sha"] = Trigger.Commit.Sha,
    }.ToJsonString();

    /// <summary>
    /// Returns the built-in variables. Agola's deploy key is omitted, because steps never get credentials.
    /// </summary>
    public Dictionary<string, string> Variables()
    {
        var repository = Trigger.Repository;
        var (host, port) = HostOf(repository.SshCloneUrl != "" ? repository.SshCloneUrl : repository.CloneUrl);
        Dictionary<string, string> variables = new()
        {
            ["CI"] = "true",
            ["AGOLA_REPOSITORY_URL"] =
                WithoutLogin(repository.CloneUrl != "" ? repository.CloneUrl : repository.SshCloneUrl),
            ["AGOLA_GIT_HOST"] = host,
            ["AGOLA_GIT_PORT"] = port,
            ["AGOLA_GIT_REF_TYPE"] = RefType,
            ["AGOLA_GIT_REF"] = Ref,
            ["AGOLA_GIT_BRANCH"] = Branch,
            ["AGOLA_GIT_TAG"] = Tag,
            ["AGOLA_PULL_REQUEST_ID"] = PullRequestId,
            ["AGOLA_GIT_COMMITSHA"] = Trigger.Commit.Sha,
            ["AGOLA_RUN_COUNTER"] = Trigger.Pipeline.Number.ToString(CultureInfo.InvariantCulture),
        };
        if (Trigger.Event == EventKind.Deployment)
        {
            variables["CI_PIPELINE_DEPLOY_TARGET"] = Trigger.DeployTarget;
            variables["CI_PIPELINE_DEPLOY_TASK"] = Trigger.DeployTask;
        }

        return variables;
    }

    /// <summary>Returns why no run starts at all, or null.</summary>
    public string? ReasonToSkip() => Trigger.Event switch
    {
        // Agola has no event filter, so these events would repeat the run of the tag or the pull request.
        EventKind.Release or EventKind.PullRequestClosed or EventKind.PullRequestMerged
            or EventKind.PullRequestEdited => $"an Agola config does not run on the {Trigger.Event.Name()} event",

        // A scheduled run must not be skipped because of the branch's last commit message.
        EventKind.Cron or EventKind.Deployment => null,
        _ when Trigger.Commit.Message.Contains("[ci skip]", StringComparison.Ordinal) =>
            "the commit message contains [ci skip]",
        _ => null,
    };

    /// <summary>Removes credentials, because the remote URL of a developer's clone often contains a token.</summary>
    private static string WithoutLogin(string url) => url.Split('/', 4) switch
    {
        [("http:" or "https:") and var scheme, "", var authority, .. var path] =>
            string.Join('/', [scheme, "", authority[(authority.LastIndexOf('@') + 1)..], .. path]),
        _ => url,
    };

    /// <summary>Reads <c>scheme://user@host:port/path</c>, and git's short <c>user@host:path</c>.</summary>
    private static (string Host, string Port) HostOf(string url)
    {
        if (url.Contains("://", StringComparison.Ordinal))
        {
            return Uri.TryCreate(url, UriKind.Absolute, out var uri)
                ? (uri.IdnHost, uri.IsDefaultPort ? SshPort : uri.Port.ToString(CultureInfo.InvariantCulture))
                : ("", SshPort);
        }

        var authority = url.Split(':', 2) is [var before, _] && !before.Contains('/') ? before : "";
        return (authority[(authority.LastIndexOf('@') + 1)..], SshPort);
    }
}
