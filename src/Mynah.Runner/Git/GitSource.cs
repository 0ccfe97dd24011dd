using Mynah.Git;
using Mynah.Runner.Logs;

namespace Mynah.Runner.Git;

/// <summary>A bare repository on this machine that holds a commit, and what else its checkout needs.</summary>
public sealed record GitSource(string Directory, string Commit) : ICommitSource
{
    /// <summary>The URL that a checkout names as its origin. A submodule's may be relative to its parent's.</summary>
    public string Origin { get; init; } = "";

    /// <summary>The commit of the pull request's target branch, if the clone asks for it.</summary>
    public string? Target { get; init; }

    public IReadOnlyList<Submodule> Submodules { get; init; } = [];

    /// <summary>Folders that hold Git LFS objects, each laid out as <c>.git/lfs</c> is.</summary>
    public IReadOnlyList<string> LargeFileStores { get; init; } = [];

    /// <summary>Puts large files into one of those folders; null if there is nowhere to get them.</summary>
    public Func<IReadOnlyList<LargeFile>, Task>? FetchLargeFiles { get; init; }

    /// <summary>Whether it was chosen by the clone's remote and revision, which then need no more heed.</summary>
    public bool IsAlreadyResolved { get; init; }

    internal string ObjectFormat => BareRepository.FormatOf(Commit);

    public async Task<T> UseAsync<T>(
        CloneRequest request,
        StepLog log,
        Func<GitSource, Task<T>> use,
        CancellationToken cancel) => await use(await LocalTarget.AddAsync(this, request.Settings, log, cancel));
}

/// <param name="Path">Where it lies in its parent.</param>
/// <param name="Source">Null if its commit is not on this machine.</param>
public sealed record Submodule(string Path, GitSource? Source)
{
    /// <summary>What <c>.gitmodules</c> calls it, if that is known.</summary>
    public string? Name { get; init; }
}

/// <summary>What a Git LFS pointer stands for.</summary>
public sealed record LargeFile(string Id, long Size);
