using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Scheduling;
using Mynah.Pipelines.Triggers;
using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.Repositories;
using Mynah.Server.Git;
using Mynah.Server.Runs.Creation;
using Mynah.Server.Secrets;
using Repository = Mynah.Server.Directory.Repositories.Repository;

namespace Mynah.Server.Triggers.DirectRuns;

/// <summary>Creates a pipeline from a snapshot that a user has pushed.</summary>
internal sealed class DirectRunStarter(
    DirectRepositories repositories,
    PipelineCreator creator,
    GitStore store,
    Database database,
    Site site)
{
    public async Task<DirectRunInfo> StartAsync(Caller caller, DirectRunRequest asked, CancellationToken cancel)
    {
        var repository = await repositories.FindAsync(caller, asked.Repository);
        if (!repository.IsActive)
        {
            throw Errors.Invalid($"the repository {repository.FullName} is switched off");
        }

        var trigger = asked.Trigger ?? throw Errors.Invalid("\"trigger\" lacks a value");
        using var locked = await store.LockAsync(repository.Id, cancel);
        var commit = await TakeSnapshotAsync(repository, DirectLimits.Required(asked.Snapshot, "snapshot"), cancel);
        var request = Describe(repository, commit, trigger) with
        {
            Sender = caller.Name,
            Variables = DirectLimits.Map(asked.Environment, "environment"),
            Direct = OptionsOf(asked),
            Passed = new PassedValues
            {
                Secrets = DirectLimits.Map(asked.Secrets, "secrets"),
                Variables = DirectLimits.Map(asked.Variables, "variables"),
            },
        };
        await AdoptDefaultBranchAsync(repository, DirectLimits.Text(trigger.DefaultBranch, "default_branch"));

        var creation = await creator.CreateLockedAsync(request, cancel);
        var number = creation.Pipeline?.Number;
        return new DirectRunInfo(
            number,
            number is null ? null : site.PipelineUrl(repository.Id, number.Value),
            [.. creation.Result!.Diagnostics.Select(Describe)],
            creation.Result.Plan?.Workflows.Select(RunProgress.Of).ToList());
    }

    /// <summary>
    /// Keeps refs to the snapshot and its parent, so the next push sends only new objects. Git can skip only commits
    /// that the sender also has, and a checkout has the parent but never the snapshot of its edited files.
    /// </summary>
    private async Task<Commit> TakeSnapshotAsync(Repository repository, string name, CancellationToken cancel)
    {
        if (!name.StartsWith(DirectRunRequest.SnapshotPrefix, StringComparison.Ordinal)
            || await store.FindCommitAsync(repository.Id, name, name, cancel) is not { } commit)
        {
            throw Errors.NotFound($"such snapshot; push it below {DirectRunRequest.SnapshotPrefix} first");
        }

        await store.Git(repository.Id, "update-ref", "refs/direct/latest", commit.Sha).ReadAsync(cancel);
        await store.Git(repository.Id, "update-ref", "refs/direct/parent", commit.Sha + "^").TryReadAsync(cancel);
        await store.Git(repository.Id, "update-ref", "--no-deref", "-d", name).ReadAsync(cancel);
        return commit;
    }

    private async Task AdoptDefaultBranchAsync(Repository repository, string branch)
    {
        if (branch.Length > 0 && branch != repository.DefaultBranch)
        {
            await database.WriteAsync(transaction =>
                RepositoryWriter.SetDefaultBranchAsync(transaction, repository.Id, branch));
        }
    }

    private static PipelineRequest Describe(Repository repository, Commit pushed, DirectTrigger trigger)
    {
        var kind = EventKinds.Parse(DirectLimits.Required(trigger.Event, "event"))
            ?? throw Errors.Invalid($"\"event\" must be one of {string.Join(", ", EventKinds.Names)}");
        var commit = pushed with
        {
            Ref = DirectLimits.Required(trigger.Ref, "ref"),
            Branch = DirectLimits.Text(trigger.Branch, "branch"),
            Message = DirectLimits.Text(trigger.Message ?? pushed.Message, "message", DirectLimits.MaxMessageLength),
            Author = DirectLimits.Text(trigger.Author ?? pushed.Author, "author"),
            AuthorEmail = DirectLimits.Text(trigger.AuthorEmail ?? pushed.AuthorEmail, "author_email"),
        };
        return new PipelineRequest(repository, kind, commit)
        {
            PullRequest = kind.IsAboutPullRequest() ? PullRequestOf(trigger, commit) : null,
            ChangedFiles = DirectLimits.List(trigger.ChangedFiles, "changed_files", DirectLimits.MaxChangedFiles),
            CronJob = DirectLimits.Text(trigger.Cron, "cron"),
            DeployTarget = DirectLimits.Text(trigger.DeployTarget, "deploy_target"),
            DeployTask = DirectLimits.Text(trigger.DeployTask, "deploy_task"),
        };
    }

    private static PullRequest PullRequestOf(DirectTrigger trigger, Commit commit) => new(
        DirectLimits.Required(trigger.PullRequest, "pull_request"),
        DirectLimits.Text(trigger.SourceBranch, "source_branch"),
        commit.Branch)
    {
        Title = DirectLimits.Text(trigger.Title, "title"),
        Labels = DirectLimits.List(trigger.Labels, "labels"),
    };

    private static DirectRunOptions OptionsOf(DirectRunRequest asked) => new(
        DirectLimits.List(asked.ConfigPaths, "config_paths"),
        new Selection(
            DirectLimits.List(asked.Workflows, "workflows"),
            DirectLimits.List(asked.Steps, "steps"),
            asked.WithDependencies),
        asked.PluginSettings switch
        {
            null or "commas" => SettingsFormat.Commas,
            "json" => SettingsFormat.Json,
            _ => throw Errors.Invalid("\"plugin_settings\" must be commas or json"),
        },
        asked.TakesTurns);

    private static ConfigProblem Describe(Diagnostic problem)
    {
        var (file, line, column, length) = problem.Span;
        return new ConfigProblem(problem.Severity == Severity.Warning, file, line, column, length, problem.Message)
        {
            Hint = problem.Hint,
            SourceLine = problem.SourceLine,
        };
    }
}
