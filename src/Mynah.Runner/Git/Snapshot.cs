using Mynah.Git;
using Mynah.Runner.Host;

namespace Mynah.Runner.Git;

/// <summary>
/// Commits a folder's current state, including modified and untracked files but not ignored files. The index and new
/// objects go into a scratch repository, so the user's repository is never written to.
/// </summary>
public sealed class Snapshot(ScratchFolder scratch, CancellationToken cancel)
{
    private const string SubmoduleMode = "160000 ";

    private static readonly string[] Settings =
    [
        "core.splitIndex=false", "core.untrackedCache=false", "core.safecrlf=false", "advice.addEmbeddedRepo=false",
    ];

    /// <summary>Receives a warning for each file that git could not add to the snapshot.</summary>
    public Action<string> Warn { get; init; } = _ => { };

    /// <summary>Whether to include files that are neither tracked nor ignored.</summary>
    public bool HasUntracked { get; init; } = true;

    public bool HasIgnored { get; init; }

    /// <summary>
    /// Whether to record submodules at their HEAD, without local changes. Needed for a commit that is pushed, because
    /// an agent could not fetch a submodule's snapshot.
    /// </summary>
    public bool LeavesSubmodules { get; init; }

    public async Task<GitSource> TakeAsync(string folder, WorkTree? tree)
    {
        var store = scratch.CreateChild().Path;
        await CreateStoreAsync(store, tree);
        var git = LocalGit.AsUser(folder) with
        {
            Variables = tree is null
                ? [("GIT_DIR", store), ("GIT_WORK_TREE", folder)]
                : [("GIT_INDEX_FILE", $"{store}/index"), ("GIT_OBJECT_DIRECTORY", $"{store}/objects")],
            Config = [.. Settings, $"lfs.storage={store}/lfs"],
        };

        await AddFilesAsync(git);
        if (tree is { Prefix: not "" })
        {
            await DropConflictsAsync(git with { Directory = tree.Root });
        }

        var submodules = await AddSubmodulesAsync(git, tree?.Prefix ?? "");
        var files = await git.RunAsync(["write-tree", $"--prefix={tree?.Prefix}"], cancel);
        return new GitSource(store, await CommitAsync(git, files, isWholeRepository: tree is { Prefix: "" }))
        {
            Submodules = submodules,
            LargeFileStores = tree is null ? [$"{store}/lfs"] : [$"{store}/lfs", $"{tree.CommonDirectory}/lfs"],
        };
    }

    private async Task CreateStoreAsync(string store, WorkTree? tree)
    {
        string[] init = ["init", "--quiet", "--bare", "--template=", $"--object-format={tree?.ObjectFormat ?? "sha1"}"];
        string[] list =
            ["for-each-ref", "--format=%(objectname) %(refname)", "refs/heads", "refs/remotes/origin", "refs/tags"];
        var refs = tree?.Git.TryAsync(list, cancel);
        await LocalGit.Isolated(store).RunAsync(init, cancel);
        if (tree is null)
        {
            return;
        }

        await File.WriteAllTextAsync($"{store}/objects/info/alternates", $"{tree.CommonDirectory}/objects\n", cancel);
        await File.WriteAllTextAsync($"{store}/packed-refs", (await refs!).Output, cancel);
        CopyIfThere($"{tree.CommonDirectory}/shallow", $"{store}/shallow");
        CopyIfThere($"{tree.GitDirectory}/index", $"{store}/index");
    }

    /// <summary>Keeps the modification time, which git compares with file times to detect recent edits.</summary>
    private static void CopyIfThere(string from, string to)
    {
        if (File.Exists(from))
        {
            var modified = File.GetLastWriteTimeUtc(from);
            File.Copy(from, to);
            File.SetLastWriteTimeUtc(to, modified);
        }
    }

    private async Task AddFilesAsync(GitProcess git)
    {
        if (HasIgnored)
        {
            var ignored = await git.RunAsync(["ls-files", "-z", "--others", "--ignored", "--exclude-standard"], cancel);
            await git.RunAsync(["update-index", "--add", "-z", "--stdin"], cancel, ignored);
        }

        var which = HasUntracked ? "--all" : "--update";
        var result = await git.TryAsync(["add", which, "--ignore-errors", "--", "."], cancel);
        if (result.ExitCode > 1)
        {
            throw new StepException(Fault.System, $"git cannot take a snapshot of {git.Directory}: {result.Errors}");
        }

        var errors = result.Errors.Split('\n').Where(line => line.StartsWith("error: ", StringComparison.Ordinal));
        foreach (var line in errors)
        {
            Warn($"left out of the snapshot: {line["error: ".Length..]}");
        }
    }

    /// <summary>Drops unresolved conflicts outside the snapshot's folder, which would make write-tree fail.</summary>
    private async Task DropConflictsAsync(GitProcess git)
    {
        if (await git.ListAsync(["ls-files", "--unmerged", "-z"], cancel) is [_, ..] entries)
        {
            var paths = entries.Select(entry => entry[(entry.IndexOf('\t') + 1)..] + '\0');
            await git.RunAsync(["update-index", "--force-remove", "-z", "--stdin"], cancel, string.Concat(paths));
        }
    }

    private async Task<List<Submodule>> AddSubmodulesAsync(GitProcess git, string prefix)
    {
        var submodules = new List<Submodule>();
        Dictionary<string, GitModule>? modules = null;
        foreach (var entry in await git.ListAsync(["ls-files", "--stage", "-z"], cancel))
        {
            if (!entry.StartsWith(SubmoduleMode, StringComparison.Ordinal))
            {
                continue;
            }

            var path = entry[(entry.IndexOf('\t') + 1)..];
            var folder = Path.Combine(git.Directory, path);
            var tree = Path.Exists(Path.Combine(folder, ".git")) ? await WorkTree.FindAsync(folder, cancel) : null;
            if (LeavesSubmodules)
            {
                if (tree is { Prefix: "" } && await tree.Git.QueryAsync(["status", "--porcelain"], cancel) is [_, ..])
                {
                    Warn($"left out of the snapshot: the uncommitted changes in the submodule {path}");
                }

                continue;
            }

            string[] list = ["config", "--no-includes", "--file=.gitmodules", "--list", "-z"];
            modules ??= GitModules.Parse(await git.QueryAsync(list, cancel) ?? "");
            var module = modules.GetValueOrDefault(path);
            if (module is { IsUpdated: false })
            {
                continue;
            }

            var source = tree is { Prefix: "" }
                ? await TakeAsync(folder, tree) with { Origin = module?.Url ?? "" }
                : null;
            submodules.Add(new Submodule(path, source) { Name = module?.Name });
            if (source is not null)
            {
                var line = $"{SubmoduleMode}{source.Commit}\t{prefix}{path}\0";
                await git.RunAsync(["update-index", "-z", "--index-info"], cancel, line);
            }
        }

        return submodules;
    }

    /// <summary>
    /// Returns HEAD if nothing has changed. Otherwise creates a child of HEAD with HEAD's author and time, so that the
    /// same files always give the same commit.
    /// </summary>
    private async Task<string> CommitAsync(GitProcess git, string files, bool isWholeRepository)
    {
        string[] show = ["log", "-1", "--no-show-signature", "--date=raw", "--format=%H%x00%T%x00%an%x00%ae%x00%cd"];
        var head = (await git.QueryAsync(show, cancel))?.Split('\0');
        if (head is not null && head[1] == files)
        {
            return head[0];
        }

        var (name, email, date) = head is [_, _, not "", _, _]
            ? (head[2], head[3], $"@{head[4]}")
            : ("Mynah", "", "@0 +0000");
        string[] parent = head is not null && isWholeRepository ? ["-p", head[0]] : [];
        string[] commit = ["commit-tree", "--no-gpg-sign", "-m", "Uncommitted changes", .. parent, files];
        return await git.As(name, email, date).RunAsync(commit, cancel);
    }
}
