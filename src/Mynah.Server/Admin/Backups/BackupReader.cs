using System.Formats.Tar;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Mynah.Protocol;
using Mynah.Server.Artifacts;

namespace Mynah.Server.Admin.Backups;

using Directory = System.IO.Directory;

/// <summary>Unpacks a backup into an empty folder. The folder may be used only if unpacking succeeds.</summary>
internal static class BackupReader
{
    private const int MaxJsonBytes = 1 << 20;
    private const int MaxNameLength = 255;

    /// <exception cref="InvalidDataException">The file is not a backup, or is damaged.</exception>
    /// <exception cref="BackupException">The backup is from a newer version.</exception>
    public static async Task<(BackupManifest Manifest, BackupSummary Summary)> UnpackAsync(
        Stream file,
        string folder,
        CancellationToken cancel)
    {
        await using var cursor = new ArchiveCursor(file);
        if (!await cursor.MoveNextAsync(cancel) || cursor.Entry.Name != BackupFormat.Manifest)
        {
            throw new InvalidDataException($"it does not start with {BackupFormat.Manifest}");
        }

        var manifest = await ReadAsync(cursor.Entry, BackupJson.Default.BackupManifest, cancel);
        if (manifest.Format > BackupFormat.Version || manifest.Migrations.Except(Migrator.Scripts.Keys).Any())
        {
            throw new BackupException(
                $"the backup is from a newer Mynah, {manifest.Mynah}; this is {Product.Version}. Upgrade first");
        }

        for (var count = 1L; await cursor.MoveNextAsync(cancel); count++)
        {
            if (cursor.Entry.Name != BackupFormat.Summary)
            {
                await ExtractAsync(cursor.Entry, folder, cancel);
                continue;
            }

            var summary = await ReadAsync(cursor.Entry, BackupJson.Default.BackupSummary, cancel);
            if (summary.Entries != count || await cursor.MoveNextAsync(cancel))
            {
                throw new InvalidDataException("files have been added to it, or taken out");
            }

            await cursor.VerifyAsync(cancel);
            return (manifest, summary);
        }

        throw new InvalidDataException($"it does not end with {BackupFormat.Summary}");
    }

    private static async Task<T> ReadAsync<T>(TarEntry entry, JsonTypeInfo<T> type, CancellationToken cancel) =>
        entry is { DataStream: { } json, Length: <= MaxJsonBytes }
        && await JsonSerializer.DeserializeAsync(json, type, cancel) is { } value
            ? value
            : throw new InvalidDataException($"its {entry.Name} is not as Mynah writes it");

    /// <summary>Extracts only regular files, so no link can redirect a later entry out of the folder.</summary>
    private static async Task ExtractAsync(TarEntry entry, string folder, CancellationToken cancel)
    {
        var path = Path.Combine(folder, entry.Name);
        if (entry.EntryType != TarEntryType.RegularFile || !Belongs(entry.Name.Split('/')) || Path.Exists(path))
        {
            throw new InvalidDataException($"its entry \"{entry.Name}\" has no place in a data folder");
        }

        Directory.CreateDirectory(Path.GetDirectoryName(path)!, DataFolder.Private);
        await using var file = BackupFormat.CreateFile(path);
        await (entry.DataStream ?? Stream.Null).CopyToAsync(file, cancel);
        file.Flush(flushToDisk: true);
    }

    private static bool Belongs(string[] names) =>
        names is [BackupFormat.Key] or [BackupFormat.Tables, _] or [BackupFormat.Blobs, _, ..]
            or [BackupFormat.Repositories, _, _, ..]
        && Array.TrueForAll(names, name => name is [not '.', ..]
            && Encoding.UTF8.GetByteCount(name) <= MaxNameLength
            && !name.Any(character => character == '\\' || char.IsControl(character)));
}
