using Mynah.Pipelines.Triggers;
using Repository = Mynah.Server.Directory.Repositories.Repository;

namespace Mynah.Server.Admin.Importing;

/// <summary>Converts Woodpecker's pipelines to this server's types.</summary>
internal static class PastRuns
{
    private const int MaxNameLength = 256;
    private const int MaxMessageLength = 32 * 1024;

    /// <summary>Returns null for a status that is not final.</summary>
    public static RunState? EndOf(string status) => status switch
    {
        "success" => RunState.Success,
        "failure" => RunState.Failure,
        "killed" or "canceled" => RunState.Killed,
        "error" => RunState.Error,
        "declined" => RunState.Declined,
        "skipped" => RunState.Skipped,
        _ => null,
    };

    /// <summary>Returns a final state for a workflow or step, even if Woodpecker left it unfinished.</summary>
    public static RunState StateOf(SourceRow part) =>
        EndOf(part.Text("state")) ?? (part.Time("started") is null ? RunState.Skipped : RunState.Killed);

    public static Trigger TriggerOf(SourceRow row, Repository repository)
    {
        var kind = EventKinds.Parse(row.Text("event"))!.Value;
        var release = row.Json("release");
        return new Trigger
        {
            Event = kind,
            Repository = new Mynah.Pipelines.Triggers.Repository(repository.Owner, repository.Name)
            {
                RemoteId = repository.ForgeRemoteId,
                Url = repository.ForgeUrl,
                CloneUrl = repository.RemoteUrl,
                SshCloneUrl = repository.SshUrl,
                DefaultBranch = repository.DefaultBranch,
                IsPrivate = repository.IsPrivateOnForge,
            },
            Commit = CommitOf(row),
            PullRequest = kind.IsAboutPullRequest() ? PullRequestOf(row) : null,
            ChangedFiles = row.List("changed_files"),
            Reasons = row.List("event_reason"),

            // Older Woodpecker releases stored the cron job's name as the sender.
            CronJob = kind == EventKind.Cron ? row.Text(row.Text("cron") is "" ? "sender" : "cron") : "",
            DeployTarget = row.Text("deploy"),
            DeployTask = row.Text("deploy_task"),
            ReleaseTitle = release["title"].Text,
            IsPrerelease = release["is_prerelease"].IsTrue || row.Flag("is_prerelease"),
            Pipeline = new PipelineFacts
            {
                Number = row.Number("number"),
                Parent = row.Number("parent"),
                Reruns = int.CreateSaturating(row.Number("rerun_count")),
                ForgeUrl = row.Url("forge_url"),
                Author = Name(row, "author"),
                Avatar = row.Url("avatar"),
                Created = Moment(row, "created"),
                Started = Moment(row, "started"),
            },
        };
    }

    /// <summary>An old pull request without the fork flag counts as a fork, so its restart gets no secrets.</summary>
    public static bool IsFork(SourceRow row, Trigger trigger) =>
        row.Has("from_fork") ? row.Flag("from_fork") : trigger.PullRequest is not null;

    public static List<PipelineError> ErrorsOf(SourceRow row) => row.Json("errors").Items.ConvertAll(error =>
        new PipelineError(error["type"].Text, error["message"].Text, error["is_warning"].IsTrue));

    public static CancelInfo? CancellationOf(SourceRow row) => row.Json("cancel_info") is { Exists: true } info
        ? new CancelInfo(
            OrNull(info["canceled_by_user"].Text),
            info["superseded_by"].Number is > 0 and var number ? number : null,
            OrNull(info["canceled_by_step"].Text))
        : null;

    public static string Name(SourceRow row, string column) => Texts.Cut(row.Text(column), MaxNameLength);

    public static string? OrNull(string text) => text.Length == 0 ? null : text;

    private static Commit CommitOf(SourceRow row) =>
        new(BareRepository.IsHash(row.Text("commit")) ? row.Text("commit") : "", row.Text("ref"))
        {
            Branch = row.Text("branch"),
            Message = Texts.Cut(row.Text(row.Text("message") is "" ? "title" : "message").TrimEnd(), MaxMessageLength),
            Author = Name(row, "author"),
            AuthorEmail = Name(row, "email"),
            AuthorAvatar = row.Url("avatar"),
            Time = Moment(row, "timestamp"),
        };

    private static PullRequest PullRequestOf(SourceRow row)
    {
        var number = row.Text("ref").Split('/').ElementAtOrDefault(2) ?? "";
        return new PullRequest(number, row.Text("refspec").Split(':')[0], row.Text("branch"))
        {
            Title = row.Text("title"),
            Labels = row.List("pr_labels"),
            Milestone = row.Text("pr_milestone"),
            IsDraft = row.Flag("pr_draft"),
        };
    }

    private static DateTimeOffset? Moment(SourceRow row, string column) =>
        row.Time(column) is { } time ? DateTimeOffset.FromUnixTimeMilliseconds(time) : null;
}
