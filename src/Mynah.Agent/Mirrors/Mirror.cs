using Mynah.Git;

namespace Mynah.Agent.Mirrors;

/// <summary>What a clone needs to fetch from one repository.</summary>
/// <param name="Revision">A full hash, a short hash or a ref.</param>
/// <param name="Format">The repository's object format.</param>
internal sealed record FetchRequest(string Revision, string Format)
{
    /// <summary>Whether to fetch the commit without its history.</summary>
    public bool IsShallow { get; init; }

    public bool Tags { get; init; }

    /// <summary>The revision cannot be fetched directly, so all branches and tags are fetched to find it.</summary>
    public bool NeedsSearch { get; init; }
}

/// <summary>
/// A bare copy of one remote. Fetches run one at a time. A checkout reads a view of the mirror, which later fetches do
/// not change.
/// </summary>
internal sealed class Mirror(BareRepository repository) : IDisposable
{
    private const string Named = "refs/mynah/named";
    private const string Tags = "+refs/tags/*:refs/tags/*";

    private readonly SemaphoreSlim _lock = new(1);

    public BareRepository Repository => repository;

    /// <summary>Renames the repository first, so that an interrupted deletion leaves no partial mirror.</summary>
    public static void Discard(BareRepository repository)
    {
        var away = new BareRepository($"{repository.Path}.{Guid.NewGuid():N}.old");
        Directory.Move(repository.Path, away.Path);
        away.Delete();
    }

    /// <summary>Fetches missing objects, creates a view in an empty folder, and returns the commit's hash.</summary>
    public async Task<string> ProvideAsync(
        ResolvedRemote remote,
        FetchRequest request,
        BareRepository view,
        CancellationToken cancel)
    {
        await _lock.WaitAsync(cancel);
        try
        {
            var commit = await ResolveOrRenewAsync(remote, request, cancel);
            await MakeViewAsync(view, request.Tags, cancel);
            return commit;
        }
        finally
        {
            _lock.Release();
        }
    }

    /// <summary>Discards a corrupt mirror. Called after a failed checkout, so that the next one works.</summary>
    public async Task CheckAsync(CancellationToken cancel)
    {
        await _lock.WaitAsync(cancel);
        try
        {
            await DiscardIfDamagedAsync(cancel);
        }
        finally
        {
            _lock.Release();
        }
    }

    public void Dispose() => _lock.Dispose();

    private async Task<string> ResolveOrRenewAsync(
        ResolvedRemote remote,
        FetchRequest request,
        CancellationToken cancel)
    {
        try
        {
            return await ResolveAsync(remote, request, cancel);
        }
        catch (GitException error) when (!error.IsRefusal)
        {
            if (!await DiscardIfDamagedAsync(cancel))
            {
                throw;
            }

            return await ResolveAsync(remote, request, cancel);
        }
    }

    private async Task<string> ResolveAsync(ResolvedRemote remote, FetchRequest request, CancellationToken cancel)
    {
        await repository.EnsureAsync(request.Format, cancel);
        repository.ClearLeftovers();

        var isHash = BareRepository.IsHash(request.Revision);
        var has = isHash && await HasAsync(request.Revision, cancel);
        var direct = $"+{request.Revision}:{(isHash ? PinRefOf(request.Revision) : Named)}";
        string[] refspecs = (has, request) switch
        {
            (false, { NeedsSearch: true }) => ["+refs/heads/*:refs/heads/*", Tags],
            (false, { Tags: true }) => [direct, Tags],
            (false, _) => [direct],
            (true, { Tags: true }) => [Tags],
            _ => [],
        };
        if (refspecs.Length > 0)
        {
            string[] options = request.IsShallow ? ["--depth=1"] : ["--prune", "--update-shallow"];
            await remote.Create().FetchAsync(repository, options, refspecs, cancel);
            var collect = repository.Git("gc", "--auto", "--quiet") with { Config = ["gc.pruneExpire=1.day"] };
            await collect.TryReadAsync(cancel);
        }
        else if (remote.MayBeRevoked)
        {
            await remote.Create().ListAsync(cancel);
        }

        var name = isHash || request.NeedsSearch ? request.Revision : Named;
        var commit = await repository.Git("rev-parse", "--verify", "--quiet", name + "^{commit}").TryReadAsync(cancel)
            ?? throw new GitException($"{remote.Url} has no commit {request.Revision}");
        if (has || !isHash)
        {
            await repository.Git("update-ref", PinRefOf(commit), commit).ReadAsync(cancel);
        }

        return commit;
    }

    /// <summary>One of 256 refs that protect recent commits from gc and shorten later fetches.</summary>
    private static string PinRefOf(string commit) => $"refs/mynah/{commit[..2].ToLowerInvariant()}";

    /// <summary>Checks all of the commit's objects, because a killed fetch can leave only the commit.</summary>
    private async Task<bool> HasAsync(string commit, CancellationToken cancel) =>
        await repository.Git("rev-list", "--quiet", "--objects", commit, "--not", "--all").TryReadAsync(cancel)
            is not null;

    private async Task<bool> DiscardIfDamagedAsync(CancellationToken cancel)
    {
        var check = repository.Git("fsck", "--connectivity-only", "--no-dangling", "--no-progress");
        if (!repository.Exists || await check.TryReadAsync(cancel) is not null)
        {
            return false;
        }

        Discard(repository);
        return true;
    }

    /// <summary>Creates a repository with the mirror's objects and its current tags and shallow commits.</summary>
    private async Task MakeViewAsync(BareRepository view, bool withTags, CancellationToken cancel)
    {
        Directory.CreateDirectory(view.At("refs"));
        Directory.CreateDirectory(view.At("objects/info"));
        await File.WriteAllTextAsync(view.At("objects/info/alternates"), repository.At("objects") + "\n", cancel);
        foreach (var name in ((string[])["HEAD", "config", "shallow"]).Where(name => File.Exists(repository.At(name))))
        {
            File.Copy(repository.At(name), view.At(name), overwrite: true);
        }

        if (withTags)
        {
            await using var refs = File.Create(view.At("packed-refs"));
            var list = repository.Git("for-each-ref", "--format=%(objectname) %(refname)", "refs/tags");
            await list.RunAsync(refs, cancel);
        }
    }
}
