using System.Text;
using Mynah.Server.Platform.Data;
using Mynah.Server.Platform.Data.Postgres;
using Mynah.Server.Platform.Options;

namespace Mynah.Server.Tests.Harness;

/// <summary>The databases of one test, on a PostgreSQL that all tests of this process share.</summary>
internal sealed class TestDatabases : IAsyncDisposable
{
    private static readonly Lazy<TestPostgres> Postgres = new(() =>
        new TestPostgres("full_page_writes=off", "wal_level=minimal", "max_wal_senders=0", "autovacuum=off"));

    private static readonly Lazy<PostgresSource> Admin = new(() => new PostgresSource(UrlOf("postgres")));
    private static readonly Lazy<Task> Template = new(MakeTemplateAsync);

    private readonly List<string> _names = [];

    /// <summary>Whether every test's server runs on PostgreSQL: <c>MYNAH_TEST_DATABASE=postgres</c>.</summary>
    public static bool UsesPostgres { get; } = Environment.GetEnvironmentVariable("MYNAH_TEST_DATABASE") == "postgres";

    /// <summary>All that a server's database holds. That of PostgreSQL is also left in its data folder.</summary>
    /// <remarks>By another process: closing a database file in this one would drop SQLite's locks on it.</remarks>
    public static string Dump(ServerOptions options)
    {
        if (options.Database is not { } url)
        {
            var files = Tool.Run(options.DataFolder, "sh", "-c", "cat mynah.db* | base64");
            return Encoding.Latin1.GetString(Convert.FromBase64String(files));
        }

        // Newer versions of pg_dump begin and end with a random key.
        var lines = Tool.Run("/", "pg_dump", "--data-only", $"{Postgres.Value.Url}/{url["dbname"]}").Split('\n');
        var dump = string.Join('\n', lines.Where(line => !line.Contains("restrict ")));
        File.WriteAllText(Path.Combine(options.DataFolder, "dump"), dump);
        return dump;
    }

    public async Task<DatabaseUrl> CreateAsync(bool isMigrated = false)
    {
        await Template.Value;
        var name = $"test_{Guid.NewGuid():N}";
        await RunAsync($"CREATE DATABASE {name} TEMPLATE {(isMigrated ? "migrated" : "template0")} STRATEGY FILE_COPY");
        _names.Add(name);
        return UrlOf(name);
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var name in _names)
        {
            await RunAsync($"DROP DATABASE {name} (FORCE)");
        }
    }

    /// <summary>With the smallest pool: each connection is a process to start, and a leak shows sooner.</summary>
    private static DatabaseUrl UrlOf(string name) =>
        DatabaseUrl.Parse($"{Postgres.Value.Url}/{name}?pool_max_conns=6").Value;

    private static async Task MakeTemplateAsync()
    {
        await RunAsync("CREATE DATABASE migrated");
        await using var database = new PostgresDatabase(UrlOf("migrated"), TimeProvider.System, new Signals());
        await Migrator.MigrateAsync(database);
    }

    private static async Task RunAsync(string sql)
    {
        await using var db = await Admin.Value.OpenAsync();
        await db.RunAsync(sql);
    }
}
