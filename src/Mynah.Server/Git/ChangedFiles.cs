namespace Mynah.Server.Git;

/// <summary>Which files a push touched, as git tells it.</summary>
internal sealed class ChangedFiles(GitStore store)
{
    // Past this the changes count as not known, and path filters let everything run.
    private const int MaxFiles = 20_000;

    /// <param name="repository">Its id.</param>
    /// <param name="before">Where the branch was; null for a new one.</param>
    /// <param name="after">Where it is.</param>
    /// <param name="trunk">The default branch's commit, which a new branch is compared with; null if it is that.</param>
    /// <param name="cancel">Stops git.</param>
    public async Task<IReadOnlyList<string>> FindAsync(
        long repository,
        string? before,
        string after,
        string? trunk,
        CancellationToken cancel)
    {
        async Task<string[]> ListAsync(params string[] arguments) =>
            (await store.Git(repository, arguments).TryReadAsync(cancel) ?? "").Split('\0', StringSplitOptions.RemoveEmptyEntries);

        // Every commit counts, even if a later one takes its change back. Comparing the two ends adds what merges
        // brought in, and what a force-push took away. Both names of a renamed file count.
        var since = before ?? (trunk is null ? null : await store.Git(repository, "merge-base", trunk, after).TryReadAsync(cancel));
        Task<string[]>[] listings = since is null
            ? [ListAsync("ls-tree", "-r", "-z", "--name-only", after)]
            :
            [
                ListAsync("log", "-z", "--format=", "--name-only", "--no-renames", $"{since}..{after}", "--"),
                ListAsync("diff-tree", "-r", "-z", "--name-only", "--no-renames", since, after, "--"),
            ];
        var files = (await Task.WhenAll(listings)).SelectMany(list => list).Distinct().Order(StringComparer.Ordinal).ToList();
        return files.Count <= MaxFiles ? files : [];
    }
}
