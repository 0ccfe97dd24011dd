using System.Globalization;
using Mynah.Server.Archives;
using Mynah.Server.Hosting;
using Mynah.Storage;

namespace Mynah.Server.Backups;

/// <summary>
/// Restored data that waits to take the place of a data folder's. It lies within that folder, which is often a volume
/// and cannot itself be renamed. The swap is a series of renames, which whoever comes next takes up if it is cut short.
/// </summary>
internal sealed class StagedRestore(DataFolder folder, StorageOptions places, TimeProvider clock) : IDisposable
{
    public string Root { get; } = Path.Combine(folder.Root, "restore");

    /// <summary>Being built.</summary>
    public string Incoming => Path.Combine(Root, "incoming");

    public bool IsWaiting => Directory.Exists(Ready) || Directory.Exists(Arriving);

    /// <summary>Null if the blobs are in the data folder, and so are swapped with the rest.</summary>
    public IBlobStore? OutsideStorage { get; } =
        places.Storage is null || places.StorageFolder?.TrimEnd('/') == folder.Blobs
            ? null
            : places.OpenStorage(folder, clock);

    /// <summary>Whole and verified. The old data may be on its way out.</summary>
    private string Ready => Path.Combine(Root, "ready");

    /// <summary>The old data is out, and this is on its way in.</summary>
    private string Arriving => Path.Combine(Root, "arriving");

    /// <summary>The repositories, once they are also in their folder outside.</summary>
    private string Copied => Path.Combine(Root, "copied");

    private string Outgoing => Path.Combine(Root, "outgoing");

    /// <summary>
    /// What must not be mixed with another state's data. The key file is not among it: it stays unless the backup has
    /// one. The built-in agent's mirrors are named by ids, which may come to mean other repositories.
    /// </summary>
    private string[] OldData =>
    [
        folder.Database, folder.Database + "-wal", folder.Database + "-shm", folder.OwnRepositories, folder.Blobs,
        Path.Combine(folder.Root, "agent"),
    ];

    /// <summary>For a server that has claimed its folder, and has not yet opened anything in it.</summary>
    public static async Task ApplyAtStartAsync(DataFolder folder, ServerOptions options, CancellationToken cancel)
    {
        using var staged = new StagedRestore(folder, options, options.Clock);
        if (!staged.IsWaiting)
        {
            return;
        }

        try
        {
            using var locked = staged.TryLock() ?? throw new IOException("\"mynah restore\" is still at work on it");
            var old = await staged.ApplyAsync(cancel);
            options.Log($"A backup has been restored{(old is null ? "" : $"; the data from before is in {old}")}");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new StartupException($"cannot apply the restore in {staged.Root}: {error.Message}", error);
        }
    }

    /// <summary>Null if another restore has it.</summary>
    public IDisposable? TryLock() => FileLock.TryTake(Path.Combine(folder.Root, "restore.lock"), FileShare.None);

    /// <summary>What was built takes the place of any restore that was waiting.</summary>
    public void MarkReady()
    {
        if (Directory.Exists(Copied))
        {
            Directory.Delete(Copied, recursive: true);
        }

        var superseded = Path.Combine(Root, $"superseded-{Guid.NewGuid():N}");
        if (Directory.Exists(Ready))
        {
            Directory.Move(Ready, superseded);
            Directory.Delete(superseded, recursive: true);
        }

        Directory.Move(Incoming, Ready);
    }

    /// <summary>Gives where the old data is now; null if there was none. No server may be running.</summary>
    public async Task<string?> ApplyAsync(CancellationToken cancel)
    {
        var old = Directory.Exists(Arriving) ? MoveIn() : null;
        if (Directory.Exists(Ready))
        {
            await FillOutsideStorageAsync(cancel);
            FillOutsideRepositories();
            MoveOut();
            old = MoveIn();
        }

        Directory.Delete(Root, recursive: true);
        return old;
    }

    public void Dispose() => (OutsideStorage as IDisposable)?.Dispose();

    /// <summary>They may be on another file system, so they are copied. A second try starts afresh.</summary>
    private void FillOutsideRepositories()
    {
        var (source, target) = (new DataFolder(Ready).Repositories, folder.Repositories);
        if (target == folder.OwnRepositories || Directory.Exists(Copied))
        {
            return;
        }

        var aside = Path.Combine(target, Replaced());
        Directory.CreateDirectory(target);
        var marks = Directory.GetFiles(target, InstallationMarker.Prefix + "*");
        foreach (var path in marks.Concat(Directory.GetDirectories(target, "*.git")))
        {
            Directory.Move(path, Beside(path, Directory.CreateDirectory(aside).FullName));
        }

        CopyFolder(Directory.CreateDirectory(source), target);
        Directory.Move(source, Copied);
    }

    /// <summary>Folders come first, so that the mark, which lets servers start, is the last to arrive.</summary>
    private static void CopyFolder(DirectoryInfo source, string target)
    {
        Directory.CreateDirectory(target);
        foreach (var below in source.GetDirectories())
        {
            CopyFolder(below, Path.Combine(target, below.Name));
        }

        foreach (var file in source.GetFiles())
        {
            using var copy = File.OpenHandle(file.CopyTo(Path.Combine(target, file.Name)).FullName);
            RandomAccess.FlushToDisk(copy);
        }
    }

    private string Replaced() =>
        "replaced-" + clock.GetUtcNow().ToString("yyyyMMdd-HHmmss-fff", CultureInfo.InvariantCulture);

    private async Task FillOutsideStorageAsync(CancellationToken cancel)
    {
        var restored = new DataFolder(Ready).Blobs;
        if (OutsideStorage is not { } blobs)
        {
            return;
        }

        // Caches too are named by the ids of repositories.
        foreach (var cache in await blobs.ListAsync(WorkflowBlobs.CacheRoot, cancel))
        {
            await blobs.DeleteAsync(cache.Name, cancel);
        }

        if (Directory.Exists(restored))
        {
            // A name is never used for other bytes, so a blob that is there already is this one.
            foreach (var path in Directory.EnumerateFiles(restored, "*", SearchOption.AllDirectories))
            {
                await using var file = File.OpenRead(path);
                var name = Path.GetRelativePath(restored, path);
                await blobs.CreateAsync(name, blob => file.CopyToAsync(blob, cancel), cancel);
            }

            Directory.Delete(restored, recursive: true);
        }
    }

    private void MoveOut()
    {
        var displaced = Directory.GetFileSystemEntries(Ready).Select(path => Beside(path, folder.Root));
        foreach (var path in OldData.Union(displaced).Where(Path.Exists))
        {
            Directory.CreateDirectory(Outgoing, DataFolder.Private);
            Directory.Move(path, Beside(path, Outgoing));
        }

        Directory.Move(Ready, Arriving);
    }

    private string? MoveIn()
    {
        foreach (var path in Directory.GetFileSystemEntries(Arriving))
        {
            Directory.Move(path, Beside(path, folder.Root));
        }

        string? old = null;
        if (Directory.Exists(Outgoing))
        {
            old = Path.Combine(folder.Root, Replaced());
            Directory.Move(Outgoing, old);
        }

        Directory.Delete(Arriving);
        return old;
    }

    /// <summary>The same name in another folder.</summary>
    private static string Beside(string path, string other) => Path.Combine(other, Path.GetFileName(path));
}
