using System.CommandLine;
using Mynah.Cli.Projects;
using Mynah.Cli.Terminals;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Triggers;

namespace Mynah.Cli.Triggers;

/// <summary>Reads the trigger from git or a metadata file, and applies the command line's overrides.</summary>
internal sealed class TriggerReader(TriggerOptions options, ParseResult given)
{
    private static readonly string[] PullRequestPrefixes =
        ["refs/pull/", "refs/merge-requests/", "refs/pull-requests/"];

    /// <summary>The variables from the metadata file. Set by <see cref="ReadAsync"/>.</summary>
    public Dictionary<string, string> Variables { get; private set; } = [];

    /// <summary>Whether to ask git for the changed files, which is slow in a large checkout.</summary>
    public bool ReadsChanges { get; init; } = true;

    private string? Ref => given.GetValue(options.Ref);

    private string? Branch => given.GetValue(options.Branch) ?? After(Commit.BranchPrefix, Ref);

    private string? Tag => given.GetValue(options.Tag) ?? After(Commit.TagPrefix, Ref);

    private string? Number => given.GetValue(options.PullRequest)
        ?? PullRequestPrefixes
            .Select(prefix => After(prefix, Ref)?.Split('/')[0])
            .FirstOrDefault(number => number is not null);

    public async Task<Trigger> ReadAsync(Project project, TimeProvider clock, CancellationToken cancel)
    {
        RefuseEmptyNames();
        var changed = given.GetValue(options.Changed) ?? [];
        var git = new GitTrigger(project, cancel);
        var known = await git.ReadAsync(withChanges: ReadsChanges && changed.Length == 0) with
        {
            Pipeline = new PipelineFacts { Created = clock.GetUtcNow(), Started = clock.GetUtcNow() },
            Installation = new Installation { Version = typeof(TriggerReader).Assembly.GetName().Version!.ToString(3) },
        };
        if (given.GetValue(options.MetadataFile) is { } file)
        {
            (known, Variables) = MetadataFile.Read(file, known);
        }

        var kind = Event() ?? known.Event;
        WarnOfUnusedOptions(kind);
        var repository = Rename(known.Repository);
        var pullRequest = kind.IsAboutPullRequest() ? PullRequest(known, repository) : null;
        var tag = Tag ?? (kind is not (EventKind.Tag or EventKind.Release) ? null
            : known.Commit.Tag is [_, ..] replayed ? replayed
            : await git.LatestTagAsync() ?? "v0.0.0");
        return known with
        {
            Event = kind,
            Repository = repository,
            Commit = CommitOf(known, kind, pullRequest, tag),
            PullRequest = pullRequest,
            ChangedFiles = changed.Length > 0
                ? [.. changed.Select(path => After("./", path) ?? path)]
                : known.ChangedFiles,
            CronJob = given.GetValue(options.Cron) ?? known.CronJob,
            DeployTarget = given.GetValue(options.DeployTarget) ?? known.DeployTarget,
        };
    }

    /// <summary>An empty name usually comes from an unset shell variable.</summary>
    private void RefuseEmptyNames()
    {
        Option<string>[] names = [options.Branch, options.Tag, options.Ref, options.TargetBranch, options.Cron];
        if (Array.Find(names, option => given.GetValue(option) is "") is { } empty)
        {
            throw new InputException($"{empty.Name}: the name is empty");
        }
    }

    private void WarnOfUnusedOptions(EventKind kind)
    {
        Option[] unused = kind.IsAboutPullRequest()
            ? []
            : [options.PullRequest, options.TargetBranch, options.Title, options.Labels];
        foreach (var option in unused.Where(option => given.GetResult(option) is not null))
        {
            Messages.Warning($"{option.Name} is for pull requests, and has no effect on a {kind.Name()} event");
        }
    }

    private EventKind? Event()
    {
        if (given.GetValue(options.Event) is { } name)
        {
            return EventKinds.Parse(name) ?? throw new InputException(
                $"--event: there is no event \"{name}\"; "
                + (Spelling.Suggest(name, EventKinds.Names) ?? $"there are {string.Join(", ", EventKinds.Names)}"));
        }

        (string? Value, EventKind Kind)[] signs =
            [(Tag, EventKind.Tag), (Number, EventKind.PullRequest), (given.GetValue(options.Cron), EventKind.Cron)];
        return signs.Where(sign => sign.Value is not null).Select(sign => sign.Kind).ToList() switch
        {
            [var only] => only,
            [var one, var other, ..] => throw new InputException(
                $"the options imply both a {one.Name()} and a {other.Name()} event; choose with --event"),
            _ when Ref is null => null,
            _ when After(Commit.BranchPrefix, Ref) is not null => EventKind.Push,
            _ => throw new InputException(
                $"--ref: \"{Ref}\" is not refs/heads/NAME, refs/tags/NAME or refs/pull/N/head; name its --event"),
        };
    }

    private Commit CommitOf(Trigger known, EventKind kind, PullRequest? pullRequest, string? tag)
    {
        var branch = pullRequest?.TargetBranch ?? Branch ?? (kind == EventKind.Tag ? "" : known.Commit.Branch);
        var isAsKnown = kind == known.Event && (Branch, Tag, Number) is (null, null, null);
        return known.Commit with
        {
            Ref = Ref ?? (isAsKnown ? known.Commit.Ref
                : pullRequest is not null ? $"refs/pull/{pullRequest.Number}/head"
                : tag is not null ? Commit.TagPrefix + tag
                : Commit.BranchPrefix + branch),
            Branch = branch,
            Message = given.GetValue(options.Message) ?? known.Commit.Message,
            Author = given.GetValue(options.Author) ?? known.Commit.Author,
        };
    }

    private PullRequest PullRequest(Trigger known, Repository repository)
    {
        var basis = known.PullRequest ?? new PullRequest("1", known.Commit.Branch, repository.DefaultBranch);
        return basis with
        {
            Number = Number is null ? basis.Number
                : Number.Length > 0 && Number.All(char.IsAsciiDigit) ? Number
                : throw new InputException($"--pull-request: \"{Number}\" is not a number"),
            SourceBranch = Branch ?? basis.SourceBranch,
            TargetBranch = given.GetValue(options.TargetBranch) ?? basis.TargetBranch,
            Title = given.GetValue(options.Title) ?? basis.Title,
            Labels = given.GetValue(options.Labels) is [_, ..] labels ? labels : basis.Labels,
        };
    }

    private Repository Rename(Repository known)
    {
        if (given.GetValue(options.Repository) is not { } name || name == known.FullName)
        {
            return known;
        }

        var parts = name.Split('/');
        if (parts.Length < 2 || parts.Any(part => part is "" or "." or ".."))
        {
            throw new InputException($"--repo: \"{name}\" is not OWNER/NAME");
        }

        string Moved(string url) =>
            known.ForgeUrl.Length > 0 && url.LastIndexOf(known.FullName, StringComparison.Ordinal) is >= 0 and var start
                ? url[..start] + name + url[(start + known.FullName.Length)..]
                : url;

        return known with
        {
            Owner = string.Join('/', parts[..^1]),
            Name = parts[^1],
            Url = Moved(known.Url),
            CloneUrl = Moved(known.CloneUrl),
            SshCloneUrl = Moved(known.SshCloneUrl),
        };
    }

    private static string? After(string prefix, string? text) =>
        text is not null && text.Length > prefix.Length && text.StartsWith(prefix, StringComparison.Ordinal)
            ? text[prefix.Length..]
            : null;
}
