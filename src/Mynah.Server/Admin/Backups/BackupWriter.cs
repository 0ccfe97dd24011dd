using System.Formats.Tar;
using System.Text.Json;
using Mynah.Protocol;
using Mynah.Server.Git;
using ZstdSharp;
using ZstdSharp.Unsafe;

namespace Mynah.Server.Admin.Backups;

using Directory = System.IO.Directory;

/// <summary>
/// One attempt at a backup. The tables are read first, in one transaction. Blobs and commits are stored before their
/// rows, and the caller holds the <see cref="BackupLock"/>, so every file that a row refers to exists.
/// </summary>
internal sealed class BackupWriter(Backup backup, DataFolder folder, IBlobStore blobs, string path)
{
    private BackupSummary _summary = new(0, 0, 0, 0, 0, HasKey: false);

    public async Task<BackupSummary> WriteAsync(Database database, CancellationToken cancel)
    {
        await using var file = BackupFormat.CreateFile(path);
        await using (var compressed = new CompressionStream(file, level: 3, leaveOpen: true))
        {
            compressed.SetParameter(ZSTD_cParameter.ZSTD_c_checksumFlag, 1);
            await using var tar = new TarWriter(compressed, leaveOpen: true);
            await using var spool = BackupFormat.CreateFile(path + ".entry", FileOptions.DeleteOnClose);
            await WriteEntriesAsync(database, new EntryWriter(tar, spool, backup.Clock.GetUtcNow()), cancel);
        }

        file.Flush(flushToDisk: true);
        return _summary;
    }

    private async Task WriteEntriesAsync(Database database, EntryWriter entries, CancellationToken cancel)
    {
        var key = ReadKey();
        await using var db = await database.OpenSnapshotAsync(cancel);
        await using var blobNames = BackupFormat.CreateFile(path + ".names", FileOptions.DeleteOnClose);

        // The transaction ends before the slow file copying, because the write-ahead log grows while it is open.
        await WriteManifestAsync(db, entries, cancel);
        var tables = await Table.AllAsync(db);
        await WriteTablesAsync(db, tables, entries, cancel);
        await ListBlobsAsync(db, tables, blobNames, cancel);
        var repositories = (await db.QueryAsync<long>("SELECT id FROM repositories ORDER BY id")).ToList();
        var keysInUse = (await db.QueryAsync<string>("SELECT id FROM encryption_keys")).ToList();
        await db.ExecuteAsync("COMMIT");
        if (!key.AsSpan().SequenceEqual(ReadKey()))
        {
            throw new FileRemovedException("the encryption key was changed meanwhile");
        }

        // If the key comes from an environment variable, the key file may hold an old key that is not in use.
        if (key is not null && new KeyFile(folder.KeyFile).Read()?.Exists(own => keysInUse.Contains(own.Id)) != true)
        {
            key = null;
        }

        foreach (var repository in repositories)
        {
            await WriteRepositoryAsync(db, repository, entries, cancel);
        }

        await WriteBlobsAsync(blobNames, entries, cancel);
        if (key is not null)
        {
            await entries.AddAsync(BackupFormat.Key, key, cancel);
        }

        _summary = _summary with { Entries = entries.Count, HasKey = key is not null };
        var summary = JsonSerializer.SerializeToUtf8Bytes(_summary, BackupJson.Default.BackupSummary);
        await entries.AddAsync(BackupFormat.Summary, summary, cancel);
    }

    private byte[]? ReadKey() =>
        backup.WithKey && File.Exists(folder.KeyFile) ? File.ReadAllBytes(folder.KeyFile) : null;

    private async Task WriteManifestAsync(DbConnection db, EntryWriter entries, CancellationToken cancel)
    {
        var migrations = (await db.QueryAsync<int>("SELECT number FROM migrations ORDER BY number")).ToList();
        if (migrations.Except(Migrator.Scripts.Keys).Any())
        {
            throw new BackupException($"{folder.Root} is a newer Mynah's; back it up with that version");
        }

        var manifest = new BackupManifest(BackupFormat.Version, Product.Version, backup.Clock.GetUtcNow(), migrations);
        var json = JsonSerializer.SerializeToUtf8Bytes(manifest, BackupJson.Default.BackupManifest);
        await entries.AddAsync(BackupFormat.Manifest, json, cancel);
    }

    private async Task WriteTablesAsync(
        DbConnection db,
        List<Table> tables,
        EntryWriter entries,
        CancellationToken cancel)
    {
        foreach (var table in tables)
        {
            var rows = 0L;
            await entries.AddAsync(
                TableFile.NameOf(table),
                async file => rows = await TableFile.WriteAsync(db, table, file, cancel),
                cancel);
            _summary = _summary with { Rows = _summary.Rows + rows };
        }
    }

    private static async Task ListBlobsAsync(DbConnection db, List<Table> tables, Stream list, CancellationToken cancel)
    {
        await using var select = db.Command(string.Join(" UNION ", tables
            .Where(table => table.NamesBlobs)
            .Select(table => $"SELECT blob_name FROM {table.Quoted} WHERE blob_name IS NOT NULL")));
        await using var names = await select.ExecuteReaderAsync(cancel);
        await using var lines = new StreamWriter(list, leaveOpen: true);
        while (await names.ReadAsync(cancel))
        {
            await lines.WriteLineAsync(names.GetString(0));
        }
    }

    private async Task WriteBlobsAsync(Stream list, EntryWriter entries, CancellationToken cancel)
    {
        list.Position = 0;
        using var names = new StreamReader(list, leaveOpen: true);
        while (await names.ReadLineAsync(cancel) is { } name)
        {
            await using var blob = await blobs.OpenAsync(name, cancel);
            if (blob is not null)
            {
                await entries.AddAsync($"{BackupFormat.Blobs}/{name}", blob, cancel);
                _summary = _summary with { Blobs = _summary.Blobs + 1 };
            }
            else if (backup.AllowsMissing)
            {
                _summary = _summary with { MissingBlobs = _summary.MissingBlobs + 1 };
            }
            else
            {
                throw new BackupException(
                    $"{name} is not in {blobs}. If the server has --storage, give the same here; "
                    + "if the file is lost, --allow-missing goes on without it");
            }
        }
    }

    private async Task WriteRepositoryAsync(DbConnection db, long id, EntryWriter entries, CancellationToken cancel)
    {
        var store = new GitStore(folder);
        try
        {
            // A repository that was never pushed to has no folder.
            if (Directory.Exists(store.PathOf(id)))
            {
                await RepositoryFiles.WriteAsync(store, id, entries, cancel);
                _summary = _summary with { Repositories = _summary.Repositories + 1 };
            }
        }
        catch (Exception error) when (error is GitException or IOException)
        {
            await RequireStillThereAsync(db, id);
            throw new IOException($"cannot back {store.PathOf(id)} up: {error.Message}", error);
        }

        await RequireStillThereAsync(db, id);
    }

    /// <summary>A repository's row is deleted before its folder, so if the row exists, the folder was whole.</summary>
    private static async Task RequireStillThereAsync(DbConnection db, long id)
    {
        if (await db.ExecuteScalarAsync<long>("SELECT COUNT(*) FROM repositories WHERE id = @id", new { id }) == 0)
        {
            throw new FileRemovedException("repositories kept being deleted meanwhile");
        }
    }
}
