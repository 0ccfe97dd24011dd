using System.Data.Common;
using Mynah.Server.Hosting;

namespace Mynah.Server.Backups;

/// <summary>Writes all of a server's data into one file, whether or not the server runs.</summary>
/// <param name="DataFolder">The server's.</param>
/// <param name="File">Where the backup goes. It appears whole or not at all.</param>
public sealed record Backup(string DataFolder, string File)
{
    private const int Attempts = 3;

    /// <summary>The server's folder for logs and artifacts, if that is not in its data folder.</summary>
    public string? Storage { get; init; }

    public bool WithKey { get; init; } = true;

    public bool MayReplace { get; init; }

    /// <summary>Goes on past logs and artifacts that the storage has lost.</summary>
    public bool AllowsMissing { get; init; }

    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <exception cref="BackupException">It is refused.</exception>
    public async Task<BackupSummary> WriteAsync(CancellationToken cancel)
    {
        var folder = new DataFolder(DataFolder);
        var target = Path.GetFullPath(File);
        Check(folder, target);

        using var noSweeping = await BackupLock.ShareAsync(folder, cancel);
        for (var attempt = 1; ; attempt++)
        {
            var draft = $"{target}.{Guid.NewGuid():N}.part";
            try
            {
                var summary = await new BackupWriter(this, folder, draft).WriteAsync(cancel);
                System.IO.File.Move(draft, target, MayReplace);
                return summary;
            }
            catch (OvertakenException) when (attempt < Attempts)
            {
                // The next attempt sees the data as it is after that change.
            }
            catch (Exception error) when (error is OvertakenException or DbException or StartupException)
            {
                throw new IOException($"cannot back {folder.Root} up: {error.Message}", error);
            }
            finally
            {
                System.IO.File.Delete(draft);
            }
        }
    }

    private void Check(DataFolder folder, string target)
    {
        if (!System.IO.File.Exists(folder.Database))
        {
            throw new BackupException($"{folder.Root} holds no server's data; name its folder with --data");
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

/// <summary>The running server has taken away something that the backup's moment had.</summary>
internal sealed class OvertakenException(string message) : Exception(message);
