using Microsoft.Data.Sqlite;
using Mynah.Server.Directory.ForgeAccounts;

namespace Mynah.Server.Admin.Doctor;

/// <summary>Checks a server's prerequisites. Changes nothing, so the server may be running.</summary>
public sealed class Checkup(ServerOptions options)
{
    private readonly DataFolder _folder = options.FolderAt(options.DataFolder);
    private readonly List<string> _usedKeys = [];
    private readonly List<Forge> _forges = [];
    private readonly List<SealingKey> _keys = [];
    private string? _mark;

    public async Task RunAsync(Action<Finding> report, CancellationToken cancel)
    {
        await using var database = Database.Of(options.Database, _folder, options.Clock, new Signals());
        report(StorageCheck.OfFolder("data folder", _folder.Root, "--data"));
        report(await CheckDatabaseAsync(database, cancel));
        report(CheckKey());
        report(await new StorageCheck(options, _folder).RunAsync(_mark, cancel));
        await new ForgeCheck(options, database, _keys).RunAsync(_forges, report, cancel);
    }

    private async Task<Finding> CheckDatabaseAsync(Database database, CancellationToken cancel)
    {
        const string Subject = "database";
        const string Restore = "restore a backup with \"mynah restore --force\"";

        try
        {
            var applied = await Migrator.PeekAsync(database, _folder, cancel);
            if (applied.Except(Migrator.Scripts.Keys).Any())
            {
                return new Finding(Subject, $"{database} is from a newer Mynah", $"upgrade Mynah, or {Restore}");
            }

            if (applied.Count < Migrator.Scripts.Count)
            {
                var work = applied.Count == 0 ? "fill" : "migrate";
                await (database.IsShared ? database.OpenAsync() : Task.CompletedTask);
                return new Finding(Subject, $"{database}, which the server will {work} when it starts");
            }

            await using var db = await database.OpenSnapshotAsync(cancel);
            if (db is SqliteConnection && await db.ExecuteScalarAsync<string>("PRAGMA quick_check(1)") is not "ok")
            {
                return new Finding(Subject, $"{database} is damaged", Restore);
            }

            _usedKeys.AddRange(await db.QueryAsync<string>("SELECT id FROM encryption_keys"));
            _forges.AddRange(await db.ForgesAsync());
            _mark = database.IsShared ? await InstallationMarker.FindAsync(db) : null;
            return new Finding(Subject, $"{database}, with this version's schema");
        }
        catch (Exception error) when (error is DbException or StartupException)
        {
            var remedy = database.IsShared
                ? "check that PostgreSQL runs, that the database exists, and the user and password in --database"
                : $"run this as the server's user; if the file is damaged, {Restore}";
            return new Finding(Subject, $"cannot read {database}: {error.Cause()}", remedy);
        }
    }

    private Finding CheckKey()
    {
        const string Subject = "encryption key";
        const string Remedy = "restore the key file from a backup, or set MYNAH_ENCRYPTION_KEY to the server's key";

        try
        {
            var given = options.EncryptionKey;
            _keys.AddRange(given is null ? new KeyFile(_folder.KeyFile).Read() ?? [] : [new SealingKey(given)]);
            _keys.AddRange(options.OldEncryptionKeys.Select(key => new SealingKey(key)));
            var place = given is null ? _folder.KeyFile : "MYNAH_ENCRYPTION_KEY";
            return _usedKeys.Count > 0 && !_keys.Exists(key => _usedKeys.Contains(key.Id))
                ? new Finding(Subject, $"{place} does not hold the database's key {_usedKeys[0]}", Remedy)
                : new Finding(Subject, _keys.Count > 0 ? place : $"{place}, which the server will make");
        }
        catch (StartupException error)
        {
            return new Finding(Subject, error.Message, Remedy);
        }
    }
}
