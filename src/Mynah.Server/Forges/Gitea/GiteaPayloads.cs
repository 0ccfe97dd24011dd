using Mynah.Pipelines.Triggers;
using Mynah.Server.Forges.Calls;
using Mynah.Server.Forges.GitHub;

namespace Mynah.Server.Forges.Gitea;

/// <summary>Reads the JSON of Gitea and Forgejo, where it is not as GitHub's.</summary>
internal static class GiteaPayloads
{
    /// <summary>A repository that is not private is still hidden along with its owner.</summary>
    public static ForgeRepository Repository(Payload json) => GitHubPayloads.Repository(json) with
    {
        IsPrivate = json["private"].IsTrue
            || json["internal"].IsTrue
            || json["owner"]["visibility"].Text is "limited" or "private",
    };

    public static ForgeEvent? Event(string name, Payload body)
    {
        var (news, action) = (GitHubPayloads.Plain(body, Repository(body["repository"])), body["action"].Text);
        return name switch
        {
            "push" => GitHubPayloads.Push(news, body),
            "delete" => news,
            "pull_request" => PullRequest(news, body["pull_request"], action),
            "release" when action == "published" => GitHubPayloads.Release(news, body["release"]),
            _ => null,
        };
    }

    private static ForgeEvent? PullRequest(ForgeEvent news, Payload pull, string action)
    {
        EventKind? kind = action switch
        {
            "opened" or "reopened" or "synchronized" => EventKind.PullRequest,
            "closed" => EventKind.PullRequestClosed,
            "edited" or "label_updated" or "label_cleared" or "milestoned" or "demilestoned" or "assigned"
                or "unassigned" => EventKind.PullRequestEdited,
            _ => null,
        };
        if (kind is null)
        {
            return null;
        }

        var read = GitHubPayloads.PullRequest(news, pull, kind.Value);
        var (request, label) = (read.PullRequest!, pull["head"]["label"].Text);
        return read with
        {
            Reasons = kind == EventKind.PullRequestEdited ? [action] : [],

            // With AGit, anybody who may read can push a pull request that has no branch, into the repository itself.
            IsFork = read.IsFork || label.Length == 0,
            PullRequest = request with
            {
                // Once the branch is deleted, only the label names it.
                SourceBranch = request.SourceBranch == read.Ref && label.Length > 0 ? label : request.SourceBranch,

                // These two hooks still list what was just taken away.
                Labels = action == "label_cleared" ? [] : request.Labels,
                Milestone = action == "demilestoned" ? "" : request.Milestone,
            },
        };
    }
}
