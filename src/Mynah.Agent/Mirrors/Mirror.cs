using Mynah.Git;

namespace Mynah.Agent.Mirrors;

/// <summary>What a clone needs of one repository.</summary>
/// <param name="Revision">A hash, whole or short, or a ref.</param>
/// <param name="Format">The repository's object format.</param>
internal sealed record FetchRequest(string Revision, string Format)
{
    /// <summary>The one commit is enough.</summary>
    public bool IsShallow { get; init; }

    public bool Tags { get; init; }

    /// <summary>It cannot be asked for by name, so it is looked for in all branches and tags.</summary>
    public bool NeedsSearch { get; init; }
}

/// <summary>
/// One bare copy. Only fetches from its own source write to it, one at a time. A checkout reads a view of it, which
/// later fetches do not change.
/// </summary>
internal sealed class Mirror(BareRepository repository) : IDisposable
{
    private const string Named = "refs/mynah/named";
    private const string Tags = "+refs/tags/*:refs/tags/*";

    private readonly SemaphoreSlim _lock = new(1);

    public BareRepository Repository => repository;

    /// <summary>It is gone at once, even if deleting its files is cut short.</summary>
    public static void Discard(BareRepository repository)
    {
        var away = new BareRepository($"{repository.Path}.{Guid.NewGuid():N}.old");
        Directory.Move(repository.Path, away.Path);
        away.Delete();
    }

    /// <summary>Fetches what it lacks, makes a view in an empty folder, and gives the commit.</summary>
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

    /// <summary>For after a checkout has failed, so that the next does not.</summary>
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

    /// <summary>Recent commits have refs, which keep them and shorten later fetches. There are at most 256.</summary>
    private static string PinRefOf(string commit) => $"refs/mynah/{commit[..2].ToLowerInvariant()}";

    /// <summary>With all that it leads to: a fetch that was killed can leave the commit alone.</summary>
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

    /// <summary>A repository that borrows the objects, with the tags and the shallow commits as they are now.</summary>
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
