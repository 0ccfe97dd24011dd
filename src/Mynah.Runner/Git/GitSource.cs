using Mynah.Git;
using Mynah.Runner.Logs;

namespace Mynah.Runner.Git;

/// <summary>A local bare repository that has a commit, with the submodules and LFS stores for its checkout.</summary>
public sealed record GitSource(string Directory, string Commit) : ICommitSource
{
    /// <summary>The checkout's origin URL. A submodule's URL may be relative to its parent's.</summary>
    public string Origin { get; init; } = "";

    /// <summary>The commit of the pull request's target branch, if the clone asks for it.</summary>
    public string? Target { get; init; }

    public IReadOnlyList<Submodule> Submodules { get; init; } = [];

    /// <summary>Folders that hold Git LFS objects, each laid out as <c>.git/lfs</c> is.</summary>
    public IReadOnlyList<string> LargeFileStores { get; init; } = [];

    /// <summary>Downloads LFS files into a store. Null if there is no LFS server.</summary>
    public Func<IReadOnlyList<LargeFile>, Task>? FetchLargeFiles { get; init; }

    /// <summary>Whether the clone's remote and revision are already applied, so the checkout ignores them.</summary>
    public bool IsAlreadyResolved { get; init; }

    internal string ObjectFormat => BareRepository.FormatOf(Commit);

    public async Task<T> UseAsync<T>(
        CloneRequest request,
        StepLog log,
        Func<GitSource, Task<T>> use,
        CancellationToken cancel) => await use(await LocalTarget.AddAsync(this, request.Settings, log, cancel));
}

/// <param name="Path">The submodule's path in its parent.</param>
/// <param name="Source">Null if the submodule's commit is not on this machine.</param>
public sealed record Submodule(string Path, GitSource? Source)
{
    /// <summary>The name in <c>.gitmodules</c>, if known.</summary>
    public string? Name { get; init; }
}

/// <summary>The object id and size from a Git LFS pointer.</summary>
public sealed record LargeFile(string Id, long Size);
