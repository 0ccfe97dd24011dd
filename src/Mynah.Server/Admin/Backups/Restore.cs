using System.Text.Json;
using Mynah.Server.Artifacts;

namespace Mynah.Server.Admin.Backups;

using Directory = System.IO.Directory;

/// <summary>
/// Restores a backup into a data folder. Existing data is untouched until the restore is built and checked.
/// </summary>
/// <param name="DataFolder">The target folder, which need not exist.</param>
/// <param name="File">The backup.</param>
public sealed record Restore(string DataFolder, string File) : StorageOptions
{
    /// <summary>Whether existing data may be moved aside.</summary>
    public bool MayReplace { get; init; }

    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <exception cref="BackupException">The restore is refused.</exception>
    public async Task<Restored> RunAsync(CancellationToken cancel)
    {
        var folder = FolderAt(DataFolder);
        using var staged = new StagedRestore(folder, this, Clock);
        if (!System.IO.File.Exists(File))
        {
            throw new BackupException($"there is no file {File}");
        }

        await RefuseUnlessEmptyAsync(folder, staged, cancel);
        Directory.CreateDirectory(folder.Root, Platform.Storage.DataFolder.Private);
        using var locked = staged.TryLock()
            ?? throw new BackupException($"another restore is at work on {folder.Root}");
        if (Database is not null)
        {
            return await IntoPostgresAsync(folder, staged, cancel);
        }

        var restored = await StageAsync(folder, staged, _ => Task.CompletedTask, cancel);
        using var claim = TryClaim(folder);
        return claim is null
            ? restored with { AwaitsRestart = true }
            : restored with { OldData = await staged.ApplyAsync(CancellationToken.None) };
    }

    private static IDisposable? TryClaim(DataFolder folder)
    {
        try
        {
            return folder.Claim();
        }
        catch (StartupException)
        {
            return null;
        }
    }

    private static void Remove(string folder)
    {
        if (Directory.Exists(folder))
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    private static bool IsCorruption(Exception error) => !Platform.Data.Database.IsFull(error)
        && (ArchiveCursor.IsCorruption(error)
            || error is JsonException or DbException or GitException or FileNotFoundException);

    /// <summary>No server may be running, because it would continue with the new rows and the old files.</summary>
    private async Task<Restored> IntoPostgresAsync(DataFolder folder, StagedRestore staged, CancellationToken cancel)
    {
        await using var database = Platform.Data.Database.Of(Database, folder, Clock, new Signals());
        var copier = new PostgresCopier(database, MayReplace, Clock);
        async Task<T> OrRefuseAsync<T>(Func<Task<T>> work)
        {
            try
            {
                await database.OpenAsync();
                return await work();
            }
            catch (Exception error) when (error is DbException or StartupException)
            {
                throw new BackupException($"cannot restore into {database}: {error.Message}", error);
            }
        }

        await OrRefuseAsync(() => database.ReadAsync(copier.CheckAsync));
        using var claim = TryClaim(folder)
            ?? throw new BackupException($"a server is running on {folder.Root}; stop it before a restore");
        string? schema = null;
        var restored = await StageAsync(
            folder,
            staged,
            async built => schema = await OrRefuseAsync(() => copier.RunAsync(built, cancel)),
            cancel);
        return restored with { OldData = await staged.ApplyAsync(CancellationToken.None), OldSchema = schema };
    }

    private async Task RefuseUnlessEmptyAsync(DataFolder folder, StagedRestore staged, CancellationToken cancel)
    {
        if (MayReplace)
        {
            return;
        }

        if (staged.IsWaiting || new[] { folder.Database, folder.OwnRepositories, folder.Blobs }.Any(Path.Exists))
        {
            throw new BackupException(
                $"{folder.Root} holds a server's data. Restore into another folder, or give --force, "
                + "which moves that data aside");
        }

        if (Directory.Exists(folder.Repositories) && Directory.EnumerateDirectories(folder.Repositories, "*.git").Any())
        {
            throw new BackupException(
                $"{folder.Repositories} holds repositories. Name another, or give --force, which moves them aside");
        }

        if (staged.OutsideStorage is { } blobs && await blobs.ListAsync("", cancel) is [_, ..])
        {
            throw new BackupException(
                $"{blobs} is not empty. Name another --storage, or give --force, "
                + "after which what the backup does not name is deleted from it");
        }
    }

    private async Task<Restored> StageAsync(
        DataFolder folder,
        StagedRestore staged,
        Func<DataFolder, Task> finish,
        CancellationToken cancel)
    {
        Remove(staged.Incoming);
        Directory.CreateDirectory(staged.Incoming, Platform.Storage.DataFolder.Private);
        try
        {
            await using var file = System.IO.File.OpenRead(File);
            var (manifest, summary) = await BackupReader.UnpackAsync(file, staged.Incoming, cancel);
            await new FolderBuilder(new DataFolder(staged.Incoming), manifest, Clock).BuildAsync(cancel);

            // A server may have started on the empty folder while the backup was being unpacked.
            await RefuseUnlessEmptyAsync(folder, staged, cancel);
            await finish(new DataFolder(staged.Incoming));
            staged.MarkReady();
            return new Restored(manifest.Created, summary);
        }
        catch (Exception error) when (IsCorruption(error))
        {
            throw new BackupException($"{File} is damaged, or is no backup: {error.Message}", error);
        }
        catch (StartupException error)
        {
            throw new BackupException($"{File} cannot be restored: {error.Message}", error);
        }
        finally
        {
            Remove(staged.Incoming);
            if (Directory.GetFileSystemEntries(staged.Root) is [])
            {
                Directory.Delete(staged.Root);
            }
        }
    }
}

/// <param name="Taken">When the backup was taken.</param>
/// <param name="Summary">What the backup holds.</param>
public sealed record Restored(DateTimeOffset Taken, BackupSummary Summary)
{
    /// <summary>Whether a server is running on the folder. That server applies the restore at its next start.</summary>
    public bool AwaitsRestart { get; init; }

    /// <summary>The folder that the replaced data was moved to.</summary>
    public string? OldData { get; init; }

    /// <summary>The PostgreSQL schema that holds the replaced tables.</summary>
    public string? OldSchema { get; init; }
}
