using System.Globalization;
using Mynah.Cli.Projects;
using Mynah.Pipelines.Triggers;
using Mynah.Runner.Git;

namespace Mynah.Cli.Triggers;

/// <summary>The push that a checkout stands for.</summary>
internal sealed class GitTrigger(Project project, CancellationToken cancel)
{
    private const string Remotes = "refs/remotes/origin/";
    private const string Fallback = "main";

    private readonly GitCommand _git = new(project.Root);

    public async Task<Trigger> ReadAsync(bool withChanges)
    {
        var head = AskAsync("log", "-1", "--no-show-signature", "--format=%H%x00%an%x00%ae%x00%ct%x00%B");
        var current = AskAsync("symbolic-ref", "--quiet", "HEAD");
        var origin = AskAsync("config", "--get", "remote.origin.url");
        var defaults = AskAsync(
            "for-each-ref",
            "--format=%(if)%(symref)%(then)%(symref)%(else)%(refname)%(end)",
            Remotes + "HEAD", "refs/heads/main", "refs/heads/master");
        var changes = withChanges ? ChangesAsync() : Task.FromResult<IReadOnlyList<string>>([]);

        var branch = (await current)?[Commit.BranchPrefix.Length..] ?? (await head is null ? Fallback : "HEAD");
        return new Trigger
        {
            Event = EventKind.Push,
            Repository = RepositoryAt(await origin) with { DefaultBranch = DefaultBranch(await defaults) ?? branch },
            Commit = CommitOf(await head, branch),
            ChangedFiles = await changes,
        };
    }

    /// <summary>The latest tag that the head descends from.</summary>
    public Task<string?> LatestTagAsync() => AskAsync("describe", "--tags", "--abbrev=0");

    private static Commit CommitOf(string? head, string branch)
    {
        var commit = new Commit(new string('0', 40), Commit.BranchPrefix + branch) { Branch = branch };
        var fields = head?.Split('\0', 5);
        return fields is not [var sha, var author, var email, var time, var message] ? commit : commit with
        {
            Sha = sha,
            Author = author,
            AuthorEmail = email,
            Time = long.TryParse(time, CultureInfo.InvariantCulture, out var seconds) ? UnixTime.From(seconds) : null,
            Message = message.TrimEnd(),
        };
    }

    private static string? DefaultBranch(string? refs)
    {
        var names = (refs ?? "").Split('\n', StringSplitOptions.RemoveEmptyEntries);
        string? Below(string prefix) =>
            names.FirstOrDefault(name => name.StartsWith(prefix, StringComparison.Ordinal))?[prefix.Length..];

        return Below(Remotes) ?? Below(Commit.BranchPrefix);
    }

    private Repository RepositoryAt(string? origin)
    {
        if (origin is null || RemoteUrl.Parse(origin) is not { } remote)
        {
            var name = Path.GetFileName(project.Root);
            return new Repository("local", name) { CloneUrl = new Uri(project.Root).AbsoluteUri };
        }

        var slash = remote.Path.LastIndexOf('/');
        return new Repository(remote.Path[..Math.Max(slash, 0)], remote.Path[(slash + 1)..])
        {
            Url = $"{remote.Site}/{remote.Path}",
            CloneUrl = $"{remote.Site}/{remote.Path}.git",
            SshCloneUrl = $"git@{remote.Host}:{remote.Path}.git",
            ForgeUrl = remote.Site,
        };
    }

    /// <summary>What a push would bring once all was committed. Without an upstream branch that is not known.</summary>
    private async Task<IReadOnlyList<string>> ChangesAsync()
    {
        if (await AskAsync("merge-base", "HEAD", "@{upstream}") is not { } pushed)
        {
            return [];
        }

        // Not "git diff", which would write to the index. Both name files from the top of the repository.
        var committed = _git.ListAsync(
            ["diff-tree", "-r", "-z", "--name-only", "--no-renames", pushed, "HEAD", "--", "."],
            cancel);
        var edited = _git.ListAsync(
            ["status", "--porcelain", "-z", "--untracked-files=all", "--no-renames", "--", "."],
            cancel);
        return
        [
            .. (await committed)
                .Concat((await edited).Select(entry => entry["XY ".Length..]))
                .Where(file => file.Length > project.Tree!.Prefix.Length)
                .Select(file => file[project.Tree!.Prefix.Length..].TrimEnd('/'))
                .Distinct()
                .Order(StringComparer.Ordinal),
        ];
    }

    private async Task<string?> AskAsync(params string[] arguments) =>
        project.Tree is null ? null : await _git.AskAsync(arguments, cancel);
}
