namespace Mynah.Server.Platform.Storage;

using Directory = System.IO.Directory;

/// <summary>
/// Keeps a server from deleting files while a backup, which is another process, copies them. It is a lock on a file,
/// so a backup that is killed holds nothing up, and one can be taken when the database has no room for a write.
/// </summary>
internal static class BackupLock
{
    /// <summary>For a backup. Several may hold it at once.</summary>
    public static async Task<IDisposable> ShareAsync(DataFolder folder, CancellationToken cancel)
    {
        while (true)
        {
            if (FileLock.TryTake(PathIn(folder), FileShare.Read) is { } held)
            {
                return held;
            }

            await Task.Delay(TimeSpan.FromMilliseconds(20), cancel);
        }
    }

    /// <summary>Takes the lock for deleting files. Returns null while a backup runs. Hold it briefly.</summary>
    public static IDisposable? TryExclude(DataFolder folder) =>
        FileLock.TryTake(PathIn(folder), FileShare.None, folder.IsShared);

    private static string PathIn(DataFolder folder) =>
        Path.Combine(Directory.CreateDirectory(folder.Locks).FullName, "backup.lock");
}

internal static class FileLock
{
    private static readonly int WouldBlock = OperatingSystem.IsLinux() ? 11 : 35;

    /// <summary>
    /// Returns null if the lock is held. Needs only the right to read the file, whichever user created it.
    /// </summary>
    /// <remarks>NFS gives an exclusive lock only to one who opens the file as a writer.</remarks>
    public static IDisposable? TryTake(string path, FileShare share, bool asWriter = false)
    {
        try
        {
            var access = asWriter ? FileAccess.ReadWrite : FileAccess.Read;
            return File.OpenHandle(path, FileMode.OpenOrCreate, access, share);
        }
        catch (IOException error) when (error.HResult == WouldBlock)
        {
            return null;
        }
    }
}
