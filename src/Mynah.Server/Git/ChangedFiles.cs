namespace Mynah.Server.Git;

/// <summary>Asks git which files a push or a pull request changed.</summary>
internal sealed class ChangedFiles(GitStore store)
{
    private const int MaxFiles = 20_000;

    /// <summary>
    /// Returns no files if there are too many or git cannot tell, so that path filters let everything run.
    /// </summary>
    /// <param name="repository">The repository's id.</param>
    /// <param name="before">The branch's previous commit; null for a new branch.</param>
    /// <param name="after">The branch's new commit.</param>
    /// <param name="trunk">
    /// The default branch's commit to compare a new branch with; null for the default branch.
    /// </param>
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

        // Every commit counts, even if a later commit reverts it. Comparing the two ends adds what merges brought in,
        // and what a force-push removed. Both names of a renamed file count.
        string?[] listings = since is null
            ? [await AskAsync("ls-tree", "-r", "-z", "--name-only", after)]
            : await Task.WhenAll(
                AskAsync("log", "-z", "--format=", "--name-only", "--no-renames", $"{since}..{after}", "--"),
                AskAsync("diff-tree", "-r", "-z", "--name-only", "--no-renames", since, after, "--"));
        return Read(listings);
    }

    /// <summary>Returns the files that a pull request changes, or none if there are too many or git fails.</summary>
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
