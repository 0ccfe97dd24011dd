using Mynah.Server.Platform.Data.Postgres;

namespace Mynah.Server.Admin.Backups;

using Directory = System.IO.Directory;

/// <summary>Copies the checked and migrated rows of a restored data folder into PostgreSQL.</summary>
internal sealed class PostgresCopier(Database target, bool mayReplace, TimeProvider clock)
{
    /// <exception cref="BackupException">The database is in use, or holds data that must not be replaced.</exception>
    public async Task<List<Table>> CheckAsync(DbConnection db)
    {
        if (await target.PeersAsync() is { Count: > 0 })
        {
            throw new BackupException($"a server is running on {target}; stop all servers before a restore");
        }

        var tables = await Table.AllAsync(db);
        return tables.Count == 0 || mayReplace
            ? tables
            : throw new BackupException(
                $"{target} is not empty. Name another --database, or give --force, which moves its tables aside");
    }

    /// <summary>
    /// Copies in one transaction. Returns the schema that holds the replaced tables, or null if there were none.
    /// </summary>
    public async Task<string?> RunAsync(DataFolder restored, CancellationToken cancel)
    {
        string? old;
        await using (var origin = new SqliteDatabase(restored, clock, new Signals()))
        await using (var source = await origin.OpenSnapshotAsync(cancel))
        {
            old = await target.WriteAsync(async transaction =>
            {
                await transaction.Db.RunAsync("SET LOCAL idle_in_transaction_session_timeout = 0");
                var aside = await MoveAsideAsync(transaction.Db, await CheckAsync(transaction.Db));
                await Migrator.MigrateAsync(target, transaction);
                await CopyAllAsync(source, (PostgresConnection)transaction.Db, cancel);

                // A new marker keeps servers from starting until the restored files are in place too.
                var blobs = new FolderBlobStore(restored.Blobs, clock);
                await new InstallationMarker(restored.Repositories, blobs).MakeAsync(transaction);
                return aside;
            });
        }

        Array.ForEach(Directory.GetFiles(restored.Root, Path.GetFileName(restored.Database) + "*"), File.Delete);
        return old;
    }

    private static async Task CopyAllAsync(DbConnection source, PostgresConnection db, CancellationToken cancel)
    {
        // A row may refer to a later row, so the foreign keys are dropped until all rows are copied.
        var references = (await db.QueryAsync<Reference>(
            """
            SELECT conrelid::regclass::text AS owner, conname::text AS name, pg_get_constraintdef(c.oid) AS definition
            FROM pg_constraint c JOIN pg_namespace ON pg_namespace.oid = connamespace
            WHERE contype = 'f' AND nspname = current_schema()
            """)).ToList();
        foreach (var (owner, name, _) in references)
        {
            await db.RunAsync($"ALTER TABLE {owner} DROP CONSTRAINT {Table.Quote(name)}");
        }

        foreach (var table in await Table.AllAsync(db))
        {
            await db.RunAsync($"DELETE FROM {table.Quoted}");
            await CopyAsync(source, db, table, cancel);
            await table.SetLastIdAsync(db, await table.LastIdAsync(source) ?? 0);
        }

        foreach (var (owner, name, definition) in references)
        {
            await db.RunAsync($"ALTER TABLE {owner} ADD CONSTRAINT {Table.Quote(name)} {definition}");
        }
    }

    private static async Task CopyAsync(DbConnection from, PostgresConnection db, Table table, CancellationToken cancel)
    {
        await using var select = from.Command($"SELECT {table.ColumnList} FROM {table.Quoted}");
        await using var rows = await select.ExecuteReaderAsync(cancel);
        await using var copy = await db.Inner.BeginBinaryImportAsync(
            $"COPY {table.Quoted} ({table.ColumnList}) FROM STDIN (FORMAT BINARY)",
            cancel);
        while (await rows.ReadAsync(cancel))
        {
            await copy.StartRowAsync(cancel);
            foreach (var (index, column) in table.Columns.Index())
            {
                await (column.Type switch
                {
                    _ when rows.IsDBNull(index) => copy.WriteNullAsync(cancel),
                    "BOOLEAN" => copy.WriteAsync(rows.GetBoolean(index), cancel),
                    "BIGINT" => copy.WriteAsync(rows.GetInt64(index), cancel),
                    "DOUBLE PRECISION" => copy.WriteAsync(rows.GetDouble(index), cancel),
                    "BYTEA" => copy.WriteAsync(rows.GetFieldValue<byte[]>(index), cancel),
                    _ => copy.WriteAsync(PostgresConnection.Storable(rows.GetString(index)), cancel),
                });
            }
        }

        await copy.CompleteAsync(cancel);
    }

    private async Task<string?> MoveAsideAsync(DbConnection db, List<Table> tables)
    {
        if (tables.Count == 0)
        {
            return null;
        }

        var schema = "replaced_" + clock.GetUtcNow().ToString("yyyyMMdd_HHmmss_fff", CultureInfo.InvariantCulture);
        await db.RunAsync($"CREATE SCHEMA {schema}");
        foreach (var table in tables)
        {
            await db.RunAsync($"ALTER TABLE {table.Quoted} SET SCHEMA {schema}");
        }

        return schema;
    }

    internal sealed record Reference(string Owner, string Name, string Definition);
}
