using Mynah.Pipelines.Triggers;
using Mynah.Server.Forges.Calls;

namespace Mynah.Server.Forges.GitHub;

/// <summary>Reads GitHub's JSON. Gitea uses the same format for repositories and pull requests.</summary>
internal static class GitHubPayloads
{
    public static ForgeRepository Repository(Payload json) => new(json["id"].Id, json["full_name"].Text)
    {
        Url = json["html_url"].Url,
        CloneUrl = json["clone_url"].Url,
        SshUrl = json["ssh_url"].Text,
        DefaultBranch = json["default_branch"].Text,
        IsPrivate = json["private"].IsTrue,
        Role = json["permissions"]["admin"].IsTrue ? Role.Admin
            : json["permissions"]["push"].IsTrue ? Role.Write
            : json["permissions"]["pull"].IsTrue ? Role.Read
            : Role.None,
    };

    public static ForgeEvent? Event(string name, Payload body)
    {
        var (news, action) = (Plain(body, Repository(body["repository"])), body["action"].Text);
        return name switch
        {
            "push" => Push(news, body),
            "pull_request" => PullRequest(news, body["pull_request"], action),

            // A full release sends both actions. A pre-release that was a draft sends only "published".
            "release" when action == (body["release"]["prerelease"].IsTrue ? "published" : "released") =>
                Release(news, body["release"]),
            "deployment" when action is "created" or "" => Deployment(news, body["deployment"]),
            "repository" when action != "deleted" => news,
            "member" => news with { MemberId = body["member"]["id"].Id },
            _ => null,
        };
    }

    public static ForgeEvent Plain(Payload body, ForgeRepository repository) => new(repository)
    {
        Sender = body["sender"]["login"].Text,
        Avatar = body["sender"]["avatar_url"].Url,
    };

    public static ForgeEvent Push(ForgeEvent news, Payload body) =>
        news.AsPush(body["ref"].Text, body["before"].Text, body["after"].Text) with
        {
            Url = body["head_commit"]["url"].Url,
        };

    public static ForgeEvent PullRequest(ForgeEvent news, Payload pull, EventKind kind) => news with
    {
        Kind = kind == EventKind.PullRequestClosed && pull["merged"].IsTrue ? EventKind.PullRequestMerged : kind,
        Ref = $"refs/pull/{pull["number"].Id}/head",
        Sha = pull["head"]["sha"].Text,
        Url = pull["html_url"].Url,
        Title = pull["title"].Text,
        Author = pull["user"]["login"].Text,

        // A fork that was deleted has no id.
        IsFork = pull["head"]["repo"]["id"].Id != news.Repository.Id,
        PullRequest = new PullRequest(pull["number"].Id, pull["head"]["ref"].Text, pull["base"]["ref"].Text)
        {
            Labels = pull["labels"].Items.ConvertAll(label => label["name"].Text),
            Milestone = pull["milestone"]["title"].Text,
            IsDraft = pull["draft"].IsTrue,
        },
    };

    public static ForgeEvent? Release(ForgeEvent news, Payload release) => release["draft"].IsTrue ? null : news with
    {
        Kind = EventKind.Release,
        Ref = Commit.TagPrefix + release["tag_name"].Text,
        Url = release["html_url"].Url,
        Title = release["name"].Text is [_, ..] name ? name : release["tag_name"].Text,
        Branch = release["target_commitish"].Text,
        IsPrerelease = release["prerelease"].IsTrue,
    };

    private static ForgeEvent? PullRequest(ForgeEvent news, Payload pull, string action)
    {
        ForgeEvent Edited(string reason) =>
            PullRequest(news, pull, EventKind.PullRequestEdited) with { Reasons = [reason] };

        return action switch
        {
            "opened" or "reopened" or "synchronize" => PullRequest(news, pull, EventKind.PullRequest),
            "closed" => PullRequest(news, pull, EventKind.PullRequestClosed),
            "labeled" or "unlabeled" => Edited(pull["labels"].Items.Count == 0 ? "label_cleared" : "label_updated"),
            "edited" or "assigned" or "unassigned" or "milestoned" or "demilestoned" or "locked" or "unlocked"
                or "converted_to_draft" or "ready_for_review" => Edited(action),
            _ => null,
        };
    }

    private static ForgeEvent Deployment(ForgeEvent news, Payload deployment) => news with
    {
        Kind = EventKind.Deployment,
        Ref = deployment["ref"].Text,
        Sha = deployment["sha"].Text,
        Url = $"{news.Repository.Url}/deployments",
        Title = deployment["description"].Text,
        DeploymentId = deployment["id"].Id,
        DeployTarget = deployment["environment"].Text,
        DeployTask = deployment["task"].Text,
    };
}
