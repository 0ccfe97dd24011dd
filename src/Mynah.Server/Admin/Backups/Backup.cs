namespace Mynah.Server.Admin.Backups;

using Directory = System.IO.Directory;

/// <summary>Writes all of a server's data into one file. The server may be running.</summary>
/// <param name="DataFolder">The server's data folder.</param>
/// <param name="File">The backup's path. The file appears only once it is complete.</param>
public sealed record Backup(string DataFolder, string File) : StorageOptions
{
    private const int Attempts = 3;

    public bool WithKey { get; init; } = true;

    public bool MayReplace { get; init; }

    /// <summary>Whether to continue if logs or artifacts are missing from the storage.</summary>
    public bool AllowsMissing { get; init; }

    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <exception cref="BackupException">The backup is refused.</exception>
    public async Task<BackupSummary> WriteAsync(CancellationToken cancel)
    {
        var folder = FolderAt(DataFolder);
        var target = Path.GetFullPath(File);
        Check(folder, target);

        await using var database = Platform.Data.Database.Of(Database, folder, Clock, new Signals());
        var blobs = OpenStorage(folder, Clock);
        using var closing = blobs as IDisposable;
        await CheckSharedAsync(database, new InstallationMarker(folder.Repositories, blobs));
        using var noSweeping = await BackupLock.ShareAsync(folder, cancel);
        for (var attempt = 1; ; attempt++)
        {
            var draft = $"{target}.{Guid.NewGuid():N}.part";
            try
            {
                var summary = await new BackupWriter(this, folder, blobs, draft).WriteAsync(database, cancel);
                System.IO.File.Move(draft, target, MayReplace);
                return summary;
            }
            catch (FileRemovedException) when (attempt < Attempts)
            {
                // The next attempt reads the data as it is after the removal.
            }
            catch (Exception error) when (error is FileRemovedException or DbException or StartupException)
            {
                throw new IOException($"cannot back {folder.Root} up: {error.Message}", error);
            }
            finally
            {
                System.IO.File.Delete(draft);
            }
        }
    }

    /// <summary>Checks the installation marker: with the wrong git folder, all repositories would look empty.</summary>
    private static async Task CheckSharedAsync(Database database, InstallationMarker marks)
    {
        if (!database.IsShared)
        {
            return;
        }

        try
        {
            var isEmpty = await database.ReadAsync(Table.AllAsync) is [];
            await marks.CheckAsync((isEmpty ? null : await database.ReadAsync(InstallationMarker.FindAsync))
                ?? throw new BackupException($"{database} holds no server's data"));
        }
        catch (Exception error) when (error is DbException or StartupException)
        {
            throw new BackupException($"cannot back {database} up: {error.Message}", error);
        }
    }

    private void Check(DataFolder folder, string target)
    {
        if (Database is null && !System.IO.File.Exists(folder.Database))
        {
            throw new BackupException(
                $"{folder.Root} holds no server's data; name its folder with --data, or give its --database");
        }

        if (File == "-" || Path.GetDirectoryName(target) is null or "/dev" or "/dev/fd" || Directory.Exists(target))
        {
            throw new BackupException($"{File} cannot take a backup; name a file, such as mynah.tar.zst");
        }

        if (!Directory.Exists(Path.GetDirectoryName(target)))
        {
            throw new BackupException($"there is no folder {Path.GetDirectoryName(target)}");
        }

        if (Path.Exists(target) && !MayReplace)
        {
            throw new BackupException($"{File} exists; --force replaces it");
        }
    }
}

/// <summary>The running server deleted a file that the backup's database snapshot refers to.</summary>
internal sealed class FileRemovedException(string message) : Exception(message);
