using Mynah.Pipelines.Plans;
using Mynah.Runner.Files;
using Mynah.Storage;

namespace Mynah.Runner.Archives;

/// <summary>Stores caches and artifacts, each as one archive blob.</summary>
public sealed class ArchiveStore(IBlobStore blobs, ArchiveLimits limits, TimeProvider clock)
{
    private readonly Archiver _archiver = new(limits, clock);

    internal IBlobStore Blobs => blobs;

    internal DateTimeOffset Now => clock.GetUtcNow();

    /// <summary>Returns null if the name exists. An empty archive needs <paramref name="evenIfEmpty"/>.</summary>
    internal async Task<ArchiveSize?> SaveAsync(
        string name,
        IFileTree tree,
        IReadOnlyList<FileSet> contents,
        bool evenIfEmpty,
        CancellationToken cancel)
    {
        var size = default(ArchiveSize);
        try
        {
            return await blobs.CreateAsync(name, PackAsync, cancel) ? size : null;
        }
        catch (NothingToSaveException)
        {
            return size;
        }

        async Task PackAsync(Stream archive)
        {
            size = await _archiver.PackAsync(tree, contents, archive, cancel);
            if (size.Files == 0 && !evenIfEmpty)
            {
                throw new NothingToSaveException();
            }
        }
    }

    /// <summary>Returns null if the archive does not exist.</summary>
    /// <exception cref="DamagedArchiveException">Nothing was unpacked.</exception>
    internal async Task<ArchiveSize?> RestoreAsync(string name, UnpackOptions options, CancellationToken cancel)
    {
        await using var blob = await blobs.OpenAsync(name, cancel);
        return blob is null ? null : await _archiver.UnpackAsync(blob, options, cancel);
    }

    private sealed class NothingToSaveException : Exception;
}
