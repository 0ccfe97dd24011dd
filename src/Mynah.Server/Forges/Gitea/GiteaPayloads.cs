using Mynah.Pipelines.Triggers;
using Mynah.Server.Forges.Calls;
using Mynah.Server.Forges.GitHub;

namespace Mynah.Server.Forges.Gitea;

/// <summary>Reads the JSON of Gitea and Forgejo where it differs from GitHub's.</summary>
internal static class GiteaPayloads
{
    /// <summary>A repository also counts as private if its owner is hidden.</summary>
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

            // With AGit, any reader can push a pull request without a branch into the repository itself.
            IsFork = read.IsFork || label.Length == 0,
            PullRequest = request with
            {
                // After the source branch is deleted, only the label holds its name.
                SourceBranch = request.SourceBranch == read.Ref && label.Length > 0 ? label : request.SourceBranch,

                // These two webhooks still list the labels or the milestone that were just removed.
                Labels = action == "label_cleared" ? [] : request.Labels,
                Milestone = action == "demilestoned" ? "" : request.Milestone,
            },
        };
    }
}
