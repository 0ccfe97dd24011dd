using Mynah.Server.Artifacts;

namespace Mynah.Server.Admin.Backups;

using Directory = System.IO.Directory;

/// <summary>
/// Restored data that waits to replace a data folder's contents. It is staged inside the data folder, which is often a
/// volume and cannot be renamed. The swap is a series of renames; if it is interrupted, the next start or restore
/// finishes it.
/// </summary>
internal sealed class StagedRestore(DataFolder folder, StorageOptions places, TimeProvider clock) : IDisposable
{
    public string Root { get; } = Path.Combine(folder.Root, "restore");

    /// <summary>The folder in which the restore is being built.</summary>
    public string Incoming => Path.Combine(Root, "incoming");

    public bool IsWaiting => Directory.Exists(Ready) || Directory.Exists(Arriving);

    /// <summary>Null if the blobs are in the data folder, and so are swapped with the rest.</summary>
    public IBlobStore? OutsideStorage { get; } =
        places.Storage is null || places.StorageFolder?.TrimEnd('/') == folder.Blobs
            ? null
            : places.OpenStorage(folder, clock);

    /// <summary>The complete and verified restore. The old data may be partly moved out.</summary>
    private string Ready => Path.Combine(Root, "ready");

    /// <summary>The restore while it is moved in, after the old data was moved out.</summary>
    private string Arriving => Path.Combine(Root, "arriving");

    /// <summary>The restored repositories, after they were copied to the external git folder.</summary>
    private string Copied => Path.Combine(Root, "copied");

    private string Outgoing => Path.Combine(Root, "outgoing");

    /// <summary>
    /// The paths that must not be mixed with restored data. The key file stays unless the backup has one. The built-in
    /// agent's mirrors are named by repository ids, which may mean other repositories after a restore.
    /// </summary>
    private string[] OldData =>
    [
        folder.Database, folder.Database + "-wal", folder.Database + "-shm", folder.OwnRepositories, folder.Blobs,
        Path.Combine(folder.Root, "agent"),
    ];

    /// <summary>Applies a waiting restore. Call after claiming the data folder and before opening its files.</summary>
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

    /// <summary>Returns null if another restore holds the lock.</summary>
    public IDisposable? TryLock() => FileLock.TryTake(Path.Combine(folder.Root, "restore.lock"), FileShare.None);

    /// <summary>Marks the built restore as ready, replacing any restore that was waiting.</summary>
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

    /// <summary>Returns where the old data was moved, or null if there was none. No server may be running.</summary>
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

    /// <summary>
    /// Copies the repositories, since their folder may be on another file system. A retry starts afresh.
    /// </summary>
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

    /// <summary>Copies folders before files, so that the marker, which lets servers start, arrives last.</summary>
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

        // Delete the caches, because they are named by repository ids, which a restore may reassign.
        foreach (var cache in await blobs.ListAsync(ArtifactStore.CacheRoot, cancel))
        {
            await blobs.DeleteAsync(cache.Name, cancel);
        }

        if (Directory.Exists(restored))
        {
            // A blob's name is never reused, so an existing blob of that name has the same content.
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

    /// <summary>Returns the path with the same file name in another folder.</summary>
    private static string Beside(string path, string other) => Path.Combine(other, Path.GetFileName(path));
}
