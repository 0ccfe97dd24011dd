using Microsoft.Data.Sqlite;
using Mynah.Server.Directory.Access;
using Mynah.Server.Forges.Statuses;
using Mynah.Server.Git;
using Mynah.Server.Runs.Lifecycle;
using Mynah.Server.Runs.Queue;

namespace Mynah.Server.Admin.Backups;

using Directory = System.IO.Directory;

/// <summary>Turns an unpacked backup, in place, into a data folder of this version.</summary>
internal sealed class FolderBuilder(DataFolder folder, BackupManifest manifest, TimeProvider clock)
{
    private const string Interrupted = "it was running when the backup was taken that the server was restored from";

    public async Task BuildAsync(CancellationToken cancel)
    {
        await using (var database = new SqliteDatabase(folder, clock, new Signals()))
        {
            // Load the rows into the schema that they came from, then migrate as for any older database.
            await Migrator.MigrateAsync(database, only: manifest.Migrations);
            await LoadTablesAsync(cancel);
            await Migrator.MigrateAsync(database);
            await database.Steady.StartAsync();
            database.Handlers.Subscribe<RunChanged>(StatusQueue.ReportAsync);
            await database.WriteAsync(FinishAsync);
        }

        Directory.Delete(Path.Combine(folder.Root, BackupFormat.Tables), recursive: true);
        await RestoreRepositoriesAsync(cancel);
    }

    private async Task LoadTablesAsync(CancellationToken cancel)
    {
        var address = new SqliteConnectionStringBuilder
        {
            DataSource = folder.Database,
            ForeignKeys = false,
            Pooling = false,
        };
        await using var db = new SqliteConnection(address.ToString());
        await db.OpenAsync(cancel);
        await db.ExecuteAsync("BEGIN DEFERRED");
        var tables = await Table.AllAsync(db);
        var files = tables.ConvertAll(table => Path.Combine(folder.Root, TableFile.NameOf(table)));
        if (!files.TrueForAll(File.Exists)
            || Directory.GetFiles(Path.GetDirectoryName(files[0])!).Length != files.Count)
        {
            throw new InvalidDataException("its tables are not those of its schema");
        }

        foreach (var (table, file) in tables.Zip(files))
        {
            await TableFile.LoadAsync(db, table, file, cancel);
        }

        if (await db.ExecuteScalarAsync<string?>("SELECT \"table\" FROM pragma_foreign_key_check") is { } broken)
        {
            throw new InvalidDataException($"a row of the table {broken} refers to one that is missing");
        }

        await db.ExecuteAsync("COMMIT");
    }

    /// <summary>Revokes all leases. Workflows that had not started go back into the queue.</summary>
    private async Task FinishAsync(Transaction transaction)
    {
        while (await QueueQueries.HeldAsync(transaction.Db) is [var workflow, ..])
        {
            await WorkflowLeases.RevokeAsync(transaction, workflow, Interrupted);
        }

        await Settings.DeleteAsync(transaction, InstallationMarker.Setting);
        var taken = manifest.Created.UtcDateTime.ToString("u", CultureInfo.InvariantCulture);
        await transaction.AuditAsync("", "server.restore", "the server", $"from a backup of {taken}");
    }

    private async Task RestoreRepositoriesAsync(CancellationToken cancel)
    {
        var unpacked = new DirectoryInfo(Path.Combine(folder.Root, BackupFormat.Repositories));
        if (!unpacked.Exists)
        {
            return;
        }

        foreach (var source in unpacked.GetDirectories())
        {
            if (!long.TryParse(source.Name, NumberStyles.None, CultureInfo.InvariantCulture, out var id))
            {
                throw new InvalidDataException($"\"{source.Name}\" is not the id of a repository");
            }

            await RepositoryFiles.RestoreAsync(new GitStore(folder), id, source.FullName, cancel);
        }

        unpacked.Delete();
    }
}
