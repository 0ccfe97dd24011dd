namespace Mynah.Server.Git;

/// <summary>
/// Fetches into the server's mirror of a repository, which is used to read configs and for agents' clones. The caller
/// must hold the repository's maintenance lock.
/// </summary>
internal sealed class Mirror(GitStore store)
{
    /// <summary>
    /// Updates the mirror's branches and tags to match the remote. Skips the fetch if they already match.
    /// </summary>
    public async Task UpdateAsync(long repository, GitRemote remote, CancellationToken cancel)
    {
        var theirs = (await remote.ListAsync(cancel)).Refs;
        await store.EnsureAsync(repository, cancel);
        var ours = (await store.TipsAsync(repository, cancel)).ToDictionary(tip => tip.Name, tip => tip.Id);
        if (ours.Count == theirs.Count && !ours.Except(theirs).Any())
        {
            return;
        }

        if (theirs.Values.FirstOrDefault() is { } hash)
        {
            await store.Of(repository).AdoptFormatAsync(BareRepository.FormatOf(hash), cancel);
        }

        await FetchAsync(repository, remote, ["+refs/heads/*:refs/heads/*", "+refs/tags/*:refs/tags/*"], cancel);
    }

    /// <summary>Fetches any refs, such as a pull request's. Only branches and tags trigger pipelines.</summary>
    public async Task FetchAsync(long repository, GitRemote remote, string[] refspecs, CancellationToken cancel)
    {
        await store.EnsureAsync(repository, cancel);
        store.MarkWritten(repository);
        try
        {
            await remote.FetchAsync(store.Of(repository), ["--prune", "--update-shallow"], refspecs, cancel);
        }
        catch
        {
            // Git may have been killed while it held a lock.
            using var locked = await store.LockAsync(repository, CancellationToken.None);
            store.Of(repository).ClearLeftovers();
            throw;
        }
    }
}
