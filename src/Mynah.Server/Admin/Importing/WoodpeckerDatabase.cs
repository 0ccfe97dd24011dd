using Microsoft.Data.Sqlite;
using Mynah.Server.Platform.Data.Postgres;

namespace Mynah.Server.Admin.Importing;

/// <summary>
/// A read-only connection to Woodpecker's database. It holds no transaction, because on SQLite that would block a
/// running Woodpecker.
/// </summary>
internal sealed class WoodpeckerDatabase(string name, DbConnection db, PostgresSource? pool) : IAsyncDisposable
{
    private static readonly string[] Needed =
    [
        "forges", "users", "orgs", "repos", "perms", "secrets", "registries", "crons", "agents", "pipelines",
        "workflows", "steps", "log_entries", "configs", "pipeline_configs",
    ];

    /// <param name="place">A SQLite file, or a PostgreSQL URL.</param>
    /// <param name="cancel">Cancels the connection attempt.</param>
    /// <exception cref="ImportException">The database does not exist, or is not from Woodpecker 3.</exception>
    public static async Task<WoodpeckerDatabase> OpenAsync(string place, CancellationToken cancel)
    {
        var source = place.Contains("://") || (!Path.Exists(place) && place.AsSpan().ContainsAny('@', '='))
            ? await ConnectAsync(place, cancel)
            : OpenFile(place);
        try
        {
            await source.CheckAsync(cancel);
            return source;
        }
        catch
        {
            await source.DisposeAsync();
            throw;
        }
    }

    /// <summary>Streams a query with parameters <c>@p0</c> and so on. Only one query may be open at a time.</summary>
    public async IAsyncEnumerable<SourceRow> StreamAsync(string sql, params object[] values)
    {
        await using var command = db.Command(sql, values);
        await using var reader = await ReadAsync(() => command.ExecuteReaderAsync());
        while (await ReadAsync(reader.ReadAsync))
        {
            yield return new SourceRow(reader);
        }
    }

    public async Task<List<SourceRow>> RowsAsync(string sql, params object[] values) =>
        await StreamAsync(sql, values).ToListAsync();

    public Task<List<SourceRow>> AllAsync(string table) => RowsAsync($"SELECT * FROM {table} ORDER BY id");

    public async Task<long> CountAsync(string table) =>
        (await RowsAsync($"SELECT COUNT(*) AS count FROM {table}"))[0].Number("count");

    public async ValueTask DisposeAsync()
    {
        await db.DisposeAsync();
        await (pool?.DisposeAsync() ?? default);
    }

    private static WoodpeckerDatabase OpenFile(string path)
    {
        var address = new SqliteConnectionStringBuilder
        {
            DataSource = Path.GetFullPath(path),
            Mode = SqliteOpenMode.ReadOnly,
            Pooling = false,
        };
        return File.Exists(path)
            ? new WoodpeckerDatabase(path, new SqliteConnection(address.ToString()), pool: null)
            : throw new ImportException($"{path} is not a file; name Woodpecker's woodpecker.sqlite");
    }

    private static async Task<WoodpeckerDatabase> ConnectAsync(string place, CancellationToken cancel)
    {
        if (!place.StartsWith("postgres", StringComparison.Ordinal))
        {
            throw new ImportException(
                "DATABASE must be a SQLite file, or a URL such as postgres://USER@HOST/woodpecker; MySQL is not read");
        }

        if (!DatabaseUrl.Parse(place).IsGood(out var url, out var problem))
        {
            throw new ImportException($"DATABASE: {problem.Message}");
        }

        var pool = new PostgresSource(url);
        try
        {
            var db = await pool.OpenAsync(cancel);
            await db.RunAsync("SET default_transaction_read_only = on");
            return new WoodpeckerDatabase($"{url}", db, pool);
        }
        catch (DbException error)
        {
            await pool.DisposeAsync();
            throw new ImportException($"cannot open {url}: {error.Cause()}");
        }
    }

    private async Task CheckAsync(CancellationToken cancel)
    {
        var tables = await ReadAsync(async () =>
        {
            await (db is SqliteConnection ? db.OpenAsync(cancel) : Task.CompletedTask);
            return await Table.AllAsync(db);
        });
        var users = tables.Find(table => table.Name == "users")?.Columns.Select(column => column.Name).ToList() ?? [];
        if (users.Contains("token") || users.Contains("user_token"))
        {
            throw new ImportException($"{name} is from before Woodpecker 3; start Woodpecker 3 on it once");
        }

        if (Needed.Except(tables.Select(table => table.Name)).FirstOrDefault() is { } missing)
        {
            throw new ImportException($"{name} is not a database of Woodpecker 3: it has no table \"{missing}\"");
        }
    }

    private async Task<T> ReadAsync<T>(Func<Task<T>> read)
    {
        try
        {
            return await read();
        }
        catch (DbException error)
        {
            throw new ImportException($"cannot read {name}: {error.Message}");
        }
    }
}
