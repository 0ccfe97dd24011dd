using Microsoft.Data.Sqlite;

namespace Mynah.Server.Platform.Data;

/// <summary>A table read from the live schema, so that backups and key rotation cannot miss a table.</summary>
internal sealed record Table(string Name, IReadOnlyList<Column> Columns)
{
    private const string OfSqlite = """
        SELECT tables.name AS owner, columns.name, UPPER(columns.type) AS type, columns.pk > 0 AS is_key
        FROM sqlite_master tables JOIN pragma_table_info(tables.name) columns
        WHERE tables.type = 'table' AND SUBSTR(tables.name, 1, 7) <> 'sqlite_'
        ORDER BY tables.rowid, columns.cid
        """;

    private const string OfPostgres = """
        SELECT relname::text AS owner, attname::text AS name, UPPER(format_type(atttypid, NULL)) AS type,
          EXISTS (SELECT 1 FROM pg_index WHERE indrelid = attrelid AND indisprimary AND attnum = ANY (indkey)) AS is_key
        FROM pg_class JOIN pg_attribute ON attrelid = pg_class.oid JOIN pg_namespace ON pg_namespace.oid = relnamespace
        WHERE relkind = 'r' AND nspname = current_schema() AND attnum > 0 AND NOT attisdropped
        ORDER BY pg_class.oid, attnum
        """;

    private const string Sequence = """
        FROM (SELECT pg_get_serial_sequence(quote_ident(@Name), attname)::regclass AS serial
          FROM pg_attribute WHERE attrelid = quote_ident(@Name)::regclass AND attidentity <> '') identities
        """;

    public string Quoted => Quote(Name);

    public string ColumnList => string.Join(", ", Columns.Select(column => column.Quoted));

    /// <summary>Whether the table refers to blobs. By convention, only <c>blob_name</c> columns do.</summary>
    public bool NamesBlobs => Columns.Any(column => column.Name == "blob_name");

    /// <summary>Returns all tables in creation order.</summary>
    public static async Task<List<Table>> AllAsync(DbConnection db)
    {
        var columns = db is SqliteConnection
            ? await db.QueryAsync<Column>(OfSqlite)
            : await db.QueryAsync<Column>(OfPostgres);
        return [.. columns.GroupBy(column => column.Owner).Select(table => new Table(table.Key, [.. table]))];
    }

    public static string Quote(string name) => $"\"{name.Replace("\"", "\"\"")}\"";

    /// <summary>Returns the highest id that the table ever generated, or null if it has generated none.</summary>
    public Task<long?> LastIdAsync(DbConnection db) => db is SqliteConnection
        ? db.ExecuteScalarAsync<long?>("SELECT seq FROM sqlite_sequence WHERE name = @Name", new { Name })
        : db.ExecuteScalarAsync<long?>("SELECT pg_sequence_last_value(serial) " + Sequence, new { Name });

    /// <summary>Sets the id sequence. Files are named by id, so a deleted row's id must not be reused.</summary>
    public Task SetLastIdAsync(DbConnection db, long id) => db is SqliteConnection
        ? db.ExecuteAsync(
            """
            DELETE FROM sqlite_sequence WHERE name = @Name;
            INSERT INTO sqlite_sequence (name, seq) VALUES (@Name, @id)
            """,
            new { Name, id })
        : db.ExecuteAsync("SELECT setval(serial, @id) " + Sequence + " WHERE @id > 0", new { Name, id });
}

/// <param name="Owner">The table's name.</param>
/// <param name="Name">The column's name.</param>
/// <param name="Type">Such as <c>BIGINT</c>.</param>
/// <param name="IsKey">Whether the column is part of the primary key.</param>
internal sealed record Column(string Owner, string Name, string Type, bool IsKey)
{
    public string Quoted => Table.Quote(Name);
}
