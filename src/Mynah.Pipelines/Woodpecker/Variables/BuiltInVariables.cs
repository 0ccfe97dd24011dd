using System.Globalization;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Triggers;
using Mynah.Pipelines.Woodpecker.Steps;

namespace Mynah.Pipelines.Woodpecker.Variables;

/// <summary>The <c>CI_*</c> variables that are known when a pipeline is planned.</summary>
internal sealed class BuiltInVariables
{
    private const int MaxListedFiles = 500;

    private readonly Dictionary<string, Variable> _variables = new(128);

    public static Dictionary<string, Variable> Of(PlanRequest request, Dialect dialect)
    {
        var trigger = request.Trigger;
        var all = new BuiltInVariables();
        all.AddSystem(trigger, dialect);
        all.AddRepository(trigger.Repository, request.Policy.Trust);
        all.AddPipeline("CI_PIPELINE_", trigger, dialect);
        all.AddCommit("CI_COMMIT_", trigger);
        all.AddEvent(trigger);

        all.AddPipeline("CI_PREV_PIPELINE_", trigger.Previous, dialect);
        all.AddCommit("CI_PREV_COMMIT_", trigger.Previous);
        all.Fact("CI_PREV_PIPELINE_STATUS", trigger.Previous?.Pipeline.Status);
        all.Time("CI_PREV_PIPELINE_FINISHED", trigger.Previous?.Pipeline.Finished);
        return all._variables;
    }

    private void AddSystem(Trigger trigger, Dialect dialect)
    {
        Fact("CI", dialect.Name);
        Fact("CI_SYSTEM_NAME", dialect.Name);
        Fact("CI_SYSTEM_URL", trigger.Installation.Url);
        Fact("CI_SYSTEM_HOST", trigger.Installation.Host);
        Fact("CI_SYSTEM_VERSION", trigger.Installation.Version);
        Fact("CI_FORGE_TYPE", trigger.Repository.ForgeType);
        Fact("CI_FORGE_URL", trigger.Repository.ForgeUrl);
        Number("CI_STEP_NUMBER", 0);
        Fact("CI_STEP_URL", trigger.Pipeline.Url);
    }

    private void AddRepository(Repository repository, Trust trust)
    {
        Fact("CI_REPO", repository.FullName);
        Fact("CI_REPO_OWNER", repository.Owner);
        Fact("CI_REPO_NAME", repository.Name);
        Fact("CI_REPO_REMOTE_ID", repository.RemoteId);
        Fact("CI_REPO_SCM", "git");
        Fact("CI_REPO_URL", repository.Url);
        Fact("CI_REPO_CLONE_URL", repository.CloneUrl);
        Fact("CI_REPO_CLONE_SSH_URL", repository.SshCloneUrl);
        Fact("CI_REPO_DEFAULT_BRANCH", repository.DefaultBranch);
        Flag("CI_REPO_PRIVATE", repository.IsPrivate);
        Flag("CI_REPO_TRUSTED", trust == Trust.All);
        Flag("CI_REPO_TRUSTED_NETWORK", trust.HasFlag(Trust.Network));
        Flag("CI_REPO_TRUSTED_VOLUMES", trust.HasFlag(Trust.Volumes));
        Flag("CI_REPO_TRUSTED_SECURITY", trust.HasFlag(Trust.Security));
    }

    private void AddPipeline(string prefix, Trigger? trigger, Dialect dialect)
    {
        var pipeline = trigger?.Pipeline;
        Number(prefix + "NUMBER", pipeline?.Number ?? 0);
        Number(prefix + "PARENT", pipeline?.Parent ?? 0);
        Fact(prefix + "EVENT", trigger is null ? "" : dialect.NameOf(trigger.Event));
        EventText(prefix + "EVENT_REASON", string.Join(',', trigger?.Reasons ?? []));
        Fact(prefix + "URL", pipeline?.Url);
        EventText(prefix + "FORGE_URL", pipeline?.ForgeUrl);
        EventText(prefix + "DEPLOY_TARGET", trigger?.DeployTarget);
        EventText(prefix + "DEPLOY_TASK", trigger?.DeployTask);
        EventText(prefix + "AUTHOR", pipeline?.Author);
        EventText(prefix + "AVATAR", pipeline?.Avatar);
        Time(prefix + "CREATED", pipeline?.Created);
        Time(prefix + "STARTED", pipeline?.Started ?? pipeline?.Created);
    }

    private void AddCommit(string prefix, Trigger? trigger)
    {
        var (commit, pull) = (trigger?.Commit, trigger?.PullRequest);
        Fact(prefix + "SHA", commit?.Sha);
        EventText(prefix + "REF", commit?.Ref);
        EventText(prefix + "REFSPEC", pull is null ? "" : $"{pull.SourceBranch}:{pull.TargetBranch}");
        EventText(prefix + "BRANCH", commit?.Branch);
        EventText(prefix + "SOURCE_BRANCH", pull?.SourceBranch);
        EventText(prefix + "TARGET_BRANCH", pull?.TargetBranch);
        EventText(prefix + "MESSAGE", commit?.Message);
        EventText(prefix + "AUTHOR", commit?.Author);
        EventText(prefix + "AUTHOR_EMAIL", commit?.AuthorEmail);
        EventText(prefix + "AUTHOR_AVATAR", commit?.AuthorAvatar);
        EventText(prefix + "URL", trigger?.Pipeline.ForgeUrl);
        Time(prefix + "TIMESTAMP", commit?.Time);
    }

    private void AddEvent(Trigger trigger)
    {
        var pull = trigger.PullRequest;
        var isRelease = trigger.Event == EventKind.Release;
        EventText("CI_COMMIT_TAG", trigger.Commit.Tag);
        Fact("CI_COMMIT_PULL_REQUEST", pull?.Number);
        EventText("CI_COMMIT_PULL_REQUEST_TITLE", pull?.Title);
        EventText("CI_COMMIT_PULL_REQUEST_LABELS", string.Join(',', pull?.Labels ?? []));
        EventText("CI_COMMIT_PULL_REQUEST_MILESTONE", pull?.Milestone);
        Flag("CI_COMMIT_PULL_REQUEST_DRAFT", pull?.IsDraft);
        Flag("CI_COMMIT_PRERELEASE", isRelease ? trigger.IsPrerelease : null);
        Flag("CI_PIPELINE_RELEASE_PRE", isRelease ? trigger.IsPrerelease : null);
        EventText("CI_PIPELINE_RELEASE_TITLE", isRelease ? trigger.ReleaseTitle : "");
        Number("CI_PIPELINE_RERUNS", trigger.Pipeline.Reruns > 0 ? trigger.Pipeline.Reruns : null);

        var files = trigger.ChangedFiles;
        var listed = files.Count <= MaxListedFiles ? $"[{string.Join(',', files.Select(JsonText.Quote))}]" : "";

        // A list that is too long is omitted, because a truncated list would be invalid JSON and misleading.
        EventText("CI_PIPELINE_FILES", VariableSize.Fits(listed) ? listed : "");
    }

    private void EventText(string name, string? text) => Add(name, text, Origin.Event);

    private void Fact(string name, string? text) => Add(name, text, Origin.System);

    private void Add(string name, string? text, Origin origin) =>
        _variables[name] = new Variable(VariableSize.Truncate(text ?? ""), origin);

    private void Flag(string name, bool? flag) => Fact(name, flag is null ? "" : flag.Value ? "true" : "false");

    private void Number(string name, long? number) => Fact(name, number?.ToString(CultureInfo.InvariantCulture));

    private void Time(string name, DateTimeOffset? time) => Number(name, time?.ToUnixTimeSeconds() ?? 0);
}
