using System.Globalization;
using Mynah.Cli.Projects;
using Mynah.Git;
using Mynah.Pipelines.Triggers;
using Mynah.Runner.Git;

namespace Mynah.Cli.Triggers;

/// <summary>Builds a push trigger from the state of a checkout.</summary>
internal sealed class GitTrigger(Project project, CancellationToken cancel)
{
    private const string Remotes = "refs/remotes/origin/";
    private const string Fallback = "main";

    private readonly GitProcess _git = LocalGit.AsUser(project.Root);

    public async Task<Trigger> ReadAsync(bool withChanges)
    {
        var head = AskAsync("log", "-1", "--no-show-signature", "--format=%H%x00%an%x00%ae%x00%ct%x00%B");
        var origin = AskAsync("config", "--get", "remote.origin.url");
        var refs = await RefsAsync();
        var checkedOut = refs.Find(entry => entry.IsHead);
        var changes = withChanges && checkedOut is { HasUpstream: true } ? await ChangesAsync() : [];

        // for-each-ref does not list a branch that has no commit.
        var current = checkedOut?.Name ?? await AskAsync("symbolic-ref", "--quiet", "HEAD");
        var branch = current?[Commit.BranchPrefix.Length..] ?? (await head is null ? Fallback : "HEAD");
        return new Trigger
        {
            Event = EventKind.Push,
            Repository = RepositoryAt(await origin) with { DefaultBranch = DefaultBranch(refs) ?? branch },
            Commit = CommitOf(await head, branch),
            ChangedFiles = changes,
        };
    }

    /// <summary>Returns the latest tag that is reachable from HEAD.</summary>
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

    private static string? DefaultBranch(List<Ref> refs) =>
        refs.Find(entry => entry.Name.StartsWith(Remotes, StringComparison.Ordinal))?.Name[Remotes.Length..]
        ?? refs.Find(entry => entry.Name is "refs/heads/main" or "refs/heads/master")
            ?.Name[Commit.BranchPrefix.Length..];

    /// <summary>Lists the local branches and the target of origin/HEAD.</summary>
    private async Task<List<Ref>> RefsAsync()
    {
        const string Format = "%(if)%(symref)%(then)%(symref)%(else)%(refname)%(end):%(HEAD):%(upstream):";
        var listed = await AskAsync("for-each-ref", $"--format={Format}", "refs/heads", Remotes + "HEAD") ?? "";
        return
        [
            .. listed.Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Select(line => line.Split(':'))
                .Select(fields => new Ref(fields[0], IsHead: fields[1] == "*", HasUpstream: fields[2].Length > 0)),
        ];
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

    /// <summary>
    /// Lists the files changed since the upstream branch, including uncommitted changes. Empty without an upstream.
    /// </summary>
    private async Task<IReadOnlyList<string>> ChangesAsync()
    {
        if (await AskAsync("merge-base", "HEAD", "@{upstream}") is not { } pushed)
        {
            return [];
        }

        // "git diff" is avoided because it writes to the index. Both commands print paths from the repository's root.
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
        project.Tree is null ? null : await _git.QueryAsync(arguments, cancel);

    private sealed record Ref(string Name, bool IsHead, bool HasUpstream);
}
