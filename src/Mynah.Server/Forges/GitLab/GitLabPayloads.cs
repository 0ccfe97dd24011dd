using Mynah.Pipelines.Triggers;
using Mynah.Server.Forges.Calls;

namespace Mynah.Server.Forges.GitLab;

/// <summary>Reads GitLab's JSON.</summary>
internal static class GitLabPayloads
{
    private const int PublicLevel = 20;

    /// <summary>Reads a project from the API or from a webhook, which use different field names.</summary>
    public static ForgeRepository Project(Payload json) => new(json["id"].Id, json["path_with_namespace"].Text)
    {
        Url = json["web_url"].Url,
        CloneUrl = json["http_url_to_repo"].Url,
        SshUrl = json["ssh_url_to_repo"].Text,
        DefaultBranch = json["default_branch"].Text,

        // A public project can restrict its code to its members.
        IsPrivate = (json["visibility"].Text != "public" && json["visibility_level"].Number != PublicLevel)
            || json["repository_access_level"].Text == "private",
    };

    public static ForgeEvent? Event(Payload body)
    {
        var news = new ForgeEvent(Project(body["project"]))
        {
            Sender = body["user"]["username"].Text,
            Avatar = body["user"]["avatar_url"].Url,
        };
        return body["object_kind"].Text switch
        {
            "push" or "tag_push" => news.AsPush(body["ref"].Text, body["before"].Text, body["after"].Text) with
            {
                Sender = body["user_username"].Text,
                Avatar = body["user_avatar"].Url,
                Url = $"{news.Repository.Url}/-/commit/{body["checkout_sha"].Text}",
            },
            "merge_request" => MergeRequest(news, body),
            "release" when body["action"].Text == "create" => news with
            {
                Kind = EventKind.Release,
                Ref = Commit.TagPrefix + body["tag"].Text,
                Sha = body["commit"]["id"].Text,
                Url = body["url"].Url,
                Title = body["name"].Text is [_, ..] name ? name : body["tag"].Text,
            },

            // A deployment that has a job is being carried out by GitLab's own CI.
            "deployment" when body["status"].Text == "running" && !body["deployable_id"].Exists => news with
            {
                Kind = EventKind.Deployment,
                Ref = body["ref"].Text,
                Sha = body["commit_url"].Text.Split('/')[^1],
                Url = body["commit_url"].Url,
                DeploymentId = body["deployment_id"].Id,
                DeployTarget = body["environment"].Text,
            },
            _ => null,
        };
    }

    private static ForgeEvent? MergeRequest(ForgeEvent news, Payload body)
    {
        var request = body["object_attributes"];
        var reasons = Reasons(body["changes"]).ToList();
        EventKind? kind = request["action"].Text switch
        {
            "open" or "reopen" => EventKind.PullRequest,
            "update" when request["oldrev"].Text.Length > 0 && request["state"].Text == "opened" =>
                EventKind.PullRequest,
            "update" when reasons.Count > 0 => EventKind.PullRequestEdited,
            "close" => EventKind.PullRequestClosed,
            "merge" => EventKind.PullRequestMerged,
            _ => null,
        };
        var number = request["iid"].Id;
        return kind is null || request["target_project_id"].Id != news.Repository.Id ? null : news with
        {
            Kind = kind,
            Ref = $"refs/merge-requests/{number}/head",
            Sha = request["last_commit"]["id"].Text,
            Url = request["url"].Url,
            Title = request["title"].Text,
            Author = request["author_id"].Id == body["user"]["id"].Id ? news.Sender : "",
            IsFork = request["source_project_id"].Id != news.Repository.Id,
            Reasons = kind == EventKind.PullRequestEdited ? reasons : [],
            PullRequest = new PullRequest(number, request["source_branch"].Text, request["target_branch"].Text)
            {
                Labels = body["labels"].Items.ConvertAll(label => label["title"].Text),
                IsDraft = request["draft"].IsTrue || request["work_in_progress"].IsTrue,
            },
        };
    }

    /// <summary>Returns the reasons for an edit, using the names that Woodpecker configs test for.</summary>
    private static IEnumerable<string> Reasons(Payload changes)
    {
        int Count(string name, string when) => changes[name][when].Items.Count;

        var (had, has) = (Count("labels", "previous") > 0, Count("labels", "current") > 0);
        (string Reason, bool Holds)[] all =
        [
            ("assigned", Count("assignees", "current") > 0),
            ("unassigned", Count("assignees", "previous") > 0),
            ("milestoned", changes["milestone_id"]["current"].Exists),
            ("demilestoned", changes["milestone_id"]["previous"].Exists),
            ("title_edited", changes["title"].Exists),
            ("description_edited", changes["description"].Exists),
            ("edited", changes["target_branch"].Exists),
            ("label_added", has && !had),
            ("label_cleared", had && !has),
            ("label_updated", had && has),
            ("review_requested", Count("reviewers", "current") > Count("reviewers", "previous")),
        ];
        return all.Where(one => one.Holds).Select(one => one.Reason);
    }
}
