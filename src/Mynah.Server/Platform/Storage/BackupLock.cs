namespace Mynah.Server.Platform.Storage;

using Directory = System.IO.Directory;

/// <summary>
/// Stops a server from deleting files while a backup process copies them. This is a file lock, so a killed backup
/// releases it, and a backup works even when the database is full.
/// </summary>
internal static class BackupLock
{
    /// <summary>Takes the lock for a backup. Several backups may hold it at once.</summary>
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
    /// <remarks>NFS grants an exclusive lock only on a file that is open for writing.</remarks>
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
