namespace Mynah.Server.Platform.Data;

/// <summary>
/// Upgrades a database's schema by running numbered scripts in one transaction. Writes are serialised, so if two
/// servers start together, the second finds nothing to do.
/// </summary>
internal static class Migrator
{
    private const string Prefix = "Migrations/";

    /// <summary>The migration scripts by number. Never change a released script; add a new one.</summary>
    public static SortedDictionary<int, string> Scripts { get; } = new(typeof(Migrator).Assembly
        .GetManifestResourceNames()
        .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal))
        .ToDictionary(name => int.Parse(name.AsSpan(Prefix.Length, 3), CultureInfo.InvariantCulture)));

    /// <summary>Returns the applied scripts, without creating or changing the database.</summary>
    public static async Task<List<int>> PeekAsync(Database database, DataFolder folder, CancellationToken cancel)
    {
        if (!database.IsShared && !File.Exists(folder.Database))
        {
            return [];
        }

        await using var db = await database.OpenSnapshotAsync(cancel);
        var hasSchema = (await Table.AllAsync(db)).Exists(table => table.Name == "migrations");
        return hasSchema ? [.. await db.QueryAsync<int>("SELECT number FROM migrations")] : [];
    }

    /// <param name="database">The database, which may be empty.</param>
    /// <param name="only">The scripts to apply, to recreate an older backup's schema; null for all.</param>
    public static async Task MigrateAsync(Database database, IReadOnlyList<int>? only = null)
    {
        await database.OpenAsync();
        await database.WriteAsync(transaction => MigrateAsync(database, transaction, only));
    }

    public static async Task MigrateAsync(Database database, Transaction transaction, IReadOnlyList<int>? only = null)
    {
        var db = transaction.Db;
        await db.RunAsync(database.Translate(
            "CREATE TABLE IF NOT EXISTS migrations (number INTEGER PRIMARY KEY, time BIGINT NOT NULL)"));
        var applied = (await db.QueryAsync<int>("SELECT number FROM migrations")).ToList();
        if (applied.Except(Scripts.Keys).Any())
        {
            throw new StartupException(
                $"the database has schema {applied.Max()}, from a newer Mynah; this one knows up to "
                + $"{Scripts.Keys.Max()}. Upgrade Mynah, or restore a backup. Nothing was changed");
        }

        var wanted = Scripts.Where(script => only?.Contains(script.Key) ?? true);
        foreach (var (number, name) in wanted.Where(script => !applied.Contains(script.Key)))
        {
            using var script = new StreamReader(typeof(Migrator).Assembly.GetManifestResourceStream(name)!);
            await db.RunAsync(database.Translate(await script.ReadToEndAsync()));
            await db.ExecuteAsync("INSERT INTO migrations VALUES (@number, @Now)", new { number, transaction.Now });
        }
    }
}
