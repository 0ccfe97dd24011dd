namespace Mynah.Server.Git;

/// <summary>Which files a push touched, as git tells it.</summary>
internal sealed class ChangedFiles(GitStore store)
{
    private const int MaxFiles = 20_000;

    /// <summary>
    /// Returns no files if there are too many or git cannot tell, so that path filters let everything run.
    /// </summary>
    /// <param name="repository">Its id.</param>
    /// <param name="before">Where the branch was; null for a new one.</param>
    /// <param name="after">Where it is.</param>
    /// <param name="trunk">The default branch's commit, which a new branch is compared with; null for itself.</param>
    /// <param name="cancel">Stops git.</param>
    public async Task<IReadOnlyList<string>> FindAsync(
        long repository,
        string? before,
        string after,
        string? trunk,
        CancellationToken cancel)
    {
        Task<string?> AskAsync(params string[] arguments) => store.Git(repository, arguments).TryReadAsync(cancel);

        var since = before ?? (trunk is null ? null : await AskAsync("merge-base", trunk, after));

        // Every commit counts, even if a later one takes its change back. Comparing the two ends adds what merges
        // brought in, and what a force-push took away. Both names of a renamed file count.
        string?[] listings = since is null
            ? [await AskAsync("ls-tree", "-r", "-z", "--name-only", after)]
            : await Task.WhenAll(
                AskAsync("log", "-z", "--format=", "--name-only", "--no-renames", $"{since}..{after}", "--"),
                AskAsync("diff-tree", "-r", "-z", "--name-only", "--no-renames", since, after, "--"));
        return Read(listings);
    }

    /// <summary>
    /// The files that a pull request would change in its target; none if there are too many or git cannot tell.
    /// </summary>
    public async Task<IReadOnlyList<string>> ProposedAsync(
        long repository,
        string target,
        string head,
        CancellationToken cancel)
    {
        var git = store.Git(repository, "diff", "-z", "--name-only", "--no-renames", $"{target}...{head}", "--");
        return Read([await git.TryReadAsync(cancel)]);
    }

    private static IReadOnlyList<string> Read(string?[] listings)
    {
        if (listings.Contains(null))
        {
            return [];
        }

        var files = listings.SelectMany(list => list!.Split('\0', StringSplitOptions.RemoveEmptyEntries)).ToHashSet();
        return files.Count <= MaxFiles ? [.. files.Order(StringComparer.Ordinal)] : [];
    }
}
