using Mynah.Pipelines.Plans;
using Mynah.Runner.Archives;
using Mynah.Runner.Files;
using Mynah.Runner.Logs;
using Mynah.Storage;

namespace Mynah.Runner.Caches;

/// <summary>One project's caches. A key is written once, and lives until it is evicted.</summary>
/// <param name="archives">Shared by all projects.</param>
/// <param name="project">A name for the project that is safe in a path.</param>
/// <param name="retention">For the caches of all projects together.</param>
public sealed class CacheStore(ArchiveStore archives, string project, Retention retention)
{
    private const string Root = "caches/";

    // The maximum length of a file name.
    private const int MaxKeyLength = 255;

    internal async Task SaveAsync(
        string key,
        IFileTree tree,
        IReadOnlyList<FileSet> contents,
        StepLog log,
        CancellationToken cancel)
    {
        await EvictAsync(cancel);
        var name = NameOf(key);
        var isTaken = await ExistsAsync(name, cancel);

        // Do not save an empty cache. It would block the key for a later run that has files to save.
        var size = isTaken ? null : await archives.SaveAsync(name, tree, contents, evenIfEmpty: false, cancel);
        await EvictAsync(cancel);
        log.Note(size switch
        {
            null => $"The cache \"{key}\" exists, and stays as it is",
            { Files: 0 } => $"No file matched, so the cache \"{key}\" was not saved",
            _ when !await ExistsAsync(name, cancel) =>
                $"warning: the cache \"{key}\" was not kept: all caches may take {Sizes.Show(retention.MaxBytes)}",
            _ => $"Saved the cache \"{key}\": {size}",
        });
    }

    /// <param name="lookups">The lookups, with rendered keys.</param>
    /// <param name="options">Where the files go.</param>
    /// <param name="log">The step's log.</param>
    /// <param name="cancel">Cancels the restore.</param>
    internal async Task RestoreAsync(
        IReadOnlyList<CacheLookup> lookups,
        UnpackOptions options,
        StepLog log,
        CancellationToken cancel)
    {
        foreach (var lookup in lookups)
        {
            foreach (var name in await FindAsync(lookup, cancel))
            {
                if (await TryRestoreAsync(name, options, log, cancel))
                {
                    return;
                }
            }
        }

        log.Note($"No cache found for {string.Join(", ", lookups.Select(lookup => $"\"{lookup.Key}\"").Distinct())}");
    }

    private async Task<bool> TryRestoreAsync(string name, UnpackOptions options, StepLog log, CancellationToken cancel)
    {
        var key = Uri.UnescapeDataString(name[(name.LastIndexOf('/') + 1)..]);
        try
        {
            if (await archives.RestoreAsync(name, options, cancel) is not { } size)
            {
                return false;
            }

            log.Note($"Restored the cache \"{key}\": {size}");
            return true;
        }
        catch (DamagedArchiveException damage)
        {
            // Delete the damaged cache, so that the key can be saved again.
            log.Note($"warning: the cache \"{key}\" is damaged and was dropped: {damage.Message}");
            await archives.Blobs.DeleteAsync(name, cancel);
            return false;
        }
    }

    private async Task<IEnumerable<string>> FindAsync(CacheLookup lookup, CancellationToken cancel)
    {
        var name = NameOf(lookup.Key);
        return (await archives.Blobs.ListAsync(name, cancel))
            .Where(blob => (lookup.IsPrefix || blob.Name == name) && !retention.HasExpired(blob, archives.Now))
            .OrderByDescending(blob => blob.Created)
            .Select(blob => blob.Name);
    }

    private async Task<bool> ExistsAsync(string name, CancellationToken cancel) =>
        (await archives.Blobs.ListAsync(name, cancel)).Any(blob => blob.Name == name);

    private Task EvictAsync(CancellationToken cancel) =>
        retention.EvictAsync(archives.Blobs, Root, archives.Now, cancel);

    /// <summary>Escapes each character separately, so a prefix of a key maps to a prefix of the blob name.</summary>
    private string NameOf(string key)
    {
        var escaped = Uri.EscapeDataString(key);
        escaped = escaped.StartsWith('.') ? "%2E" + escaped[1..] : escaped;
        return escaped.Length switch
        {
            0 => throw new StepException(Fault.Step, "the cache key is empty"),
            > MaxKeyLength => throw new StepException(
                Fault.Step,
                $"the cache key \"{key}\" is longer than the limit of {MaxKeyLength} bytes when it is URL-escaped"),
            _ => $"{Root}{project}/{escaped}",
        };
    }
}
