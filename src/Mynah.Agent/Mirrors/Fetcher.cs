using Mynah.Git;
using Mynah.Runner.Git;
using Mynah.Runner.Host;

namespace Mynah.Agent.Mirrors;

/// <summary>A commit that is on this machine.</summary>
/// <param name="View">A repository that has it, and that does not change while the clone lasts.</param>
/// <param name="Commit">Its whole hash.</param>
/// <param name="LargeFiles">Where its large files are kept.</param>
internal sealed record Fetched(BareRepository View, string Commit, LargeFileStore LargeFiles);

/// <summary>Makes the fetches of one clone, and holds their mirrors until it is disposed.</summary>
internal sealed class Fetcher(
    MirrorStore mirrors,
    Retrier retrier,
    ScratchFolder scratch,
    TimeProvider clock,
    CancellationToken cancel) : IDisposable
{
    private static readonly string[] OldServers = ["unadvertised object", "does not support shallow"];

    private readonly List<Mirror> _held = [];

    public Task<Fetched> FetchAsync(Place place, Want want) => retrier.RunAsync(
        place,
        async attempt =>
        {
            try
            {
                return await FetchOnceAsync(place, want, attempt);
            }
            catch (GitException error) when (want.IsShallow || !want.NeedsSearch)
            {
                if (!OldServers.Any(error.Message.Contains))
                {
                    throw;
                }

                // By the first protocol, which is all that many SSH servers let through, only tips can be asked for.
                var isHash = BareRepository.IsHash(want.Revision);
                return await FetchOnceAsync(place, want with { IsShallow = false, NeedsSearch = isHash }, attempt);
            }
        },
        cancel);

    public async Task FetchLargeFilesAsync(
        Place place,
        bool isEndpoint,
        Fetched fetched,
        IReadOnlyList<LargeFile> files)
    {
        await retrier.RunAsync(
            place,
            async attempt =>
            {
                var client = new LfsClient(place.Reach(), fetched.LargeFiles)
                {
                    IsEndpoint = isEndpoint,
                    KnowsLinks = place.IsServer,
                };
                await client.FetchAsync(files.Select(file => new LfsObject(file.Id, file.Size)), attempt);
                return files.Count;
            },
            cancel);

        // Eviction goes by this time.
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

    private async Task<Fetched> FetchOnceAsync(Place place, Want want, CancellationToken attempt)
    {
        // A shallow fetch cuts history off, so it gets a mirror that nobody asks for history.
        var mirror = mirrors.Hold([.. place.Identity, want.Format, want.IsShallow ? "shallow" : "whole"]);
        _held.Add(mirror);
        var view = new BareRepository(scratch.CreateChild().Path);
        return new Fetched(view, await mirror.ProvideAsync(place, want, view, attempt), mirror.Repository.LargeFiles);
    }
}
