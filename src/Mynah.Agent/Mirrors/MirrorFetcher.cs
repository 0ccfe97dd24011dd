using Mynah.Git;
using Mynah.Runner.Git;
using Mynah.Runner.Host;

namespace Mynah.Agent.Mirrors;

/// <summary>A commit that has been fetched to this machine.</summary>
/// <param name="View">A repository that contains the commit and does not change during the clone.</param>
/// <param name="Commit">The full hash.</param>
/// <param name="LargeFiles">The store for the commit's LFS files.</param>
internal sealed record FetchedCommit(BareRepository View, string Commit, LargeFileStore LargeFiles);

/// <summary>Runs the fetches of one clone. Protects their mirrors from eviction until disposed.</summary>
internal sealed class MirrorFetcher(
    MirrorStore mirrors,
    FetchRetrier retrier,
    ScratchFolder scratch,
    TimeProvider clock,
    CancellationToken cancel) : IDisposable
{
    private static readonly string[] OldProtocolErrors = ["unadvertised object", "does not support shallow"];

    private readonly List<Mirror> _held = [];

    public Task<FetchedCommit> FetchAsync(ResolvedRemote remote, FetchRequest request) => retrier.RunAsync(
        remote,
        async attempt =>
        {
            try
            {
                return await FetchOnceAsync(remote, request, attempt);
            }
            catch (GitException error) when (request.IsShallow || !request.NeedsSearch)
            {
                if (!OldProtocolErrors.Any(error.Message.Contains))
                {
                    throw;
                }

                // Git protocol version 0, which is all that many SSH servers allow, can fetch only the tips of refs.
                var isHash = BareRepository.IsHash(request.Revision);
                return await FetchOnceAsync(remote, request with { IsShallow = false, NeedsSearch = isHash }, attempt);
            }
        },
        cancel);

    public async Task FetchLargeFilesAsync(
        ResolvedRemote remote,
        bool isEndpoint,
        FetchedCommit fetched,
        IReadOnlyList<LargeFile> files)
    {
        await retrier.RunAsync(
            remote,
            async attempt =>
            {
                var client = new LfsClient(remote.Create(), fetched.LargeFiles)
                {
                    IsEndpoint = isEndpoint,
                    KnowsLinks = remote.IsServer,
                };
                await client.FetchAsync(files.Select(file => new LfsObject(file.Id, file.Size)), attempt);
                return files.Count;
            },
            cancel);

        // Eviction uses the modification time.
        foreach (var file in files)
        {
            fetched.LargeFiles.FileOf(file.Id).LastWriteTimeUtc = clock.GetUtcNow().UtcDateTime;
        }
    }

    public async Task CheckMirrorsAsync()
    {
        foreach (var mirror in _held.Distinct())
        {
            await mirror.CheckAsync(cancel);
        }
    }

    public void Dispose() => _held.ForEach(mirrors.Release);

    private async Task<FetchedCommit> FetchOnceAsync(
        ResolvedRemote remote,
        FetchRequest request,
        CancellationToken attempt)
    {
        // A shallow fetch truncates history, so shallow and full fetches use separate mirrors.
        var mirror = mirrors.Acquire([.. remote.Identity, request.Format, request.IsShallow ? "shallow" : "whole"]);
        _held.Add(mirror);
        var view = new BareRepository(scratch.CreateChild().Path);
        return new FetchedCommit(
            view, await mirror.ProvideAsync(remote, request, view, attempt), mirror.Repository.LargeFiles);
    }
}
