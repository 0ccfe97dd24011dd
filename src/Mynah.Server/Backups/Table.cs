using System.Data.Common;

namespace Mynah.Server.Backups;

/// <summary>A table as the database itself describes it, so that no backup can forget a new one.</summary>
internal sealed record Table(string Name, IReadOnlyList<Column> Columns)
{
    public string Quoted => Quote(Name);

    public string ColumnList => string.Join(", ", Columns.Select(column => Quote(column.Name)));

    /// <summary>By the schema's convention, only a column of this name names blobs.</summary>
    public bool NamesBlobs => Columns.Any(column => column.Name == "blob_name");

    public static async Task<List<Table>> AllAsync(DbConnection db)
    {
        var columns = await db.QueryAsync<Column>(
            """
            SELECT tables.name AS owner, columns.name, UPPER(columns.type) AS type
            FROM sqlite_master tables JOIN pragma_table_info(tables.name) columns
            WHERE tables.type = 'table' AND SUBSTR(tables.name, 1, 7) <> 'sqlite_'
            ORDER BY tables.rowid, columns.cid
            """);
        return [.. columns.GroupBy(column => column.Owner).Select(table => new Table(table.Key, [.. table]))];
    }

    /// <summary>The highest id that it has ever given out; null if it numbers no rows, or has not yet.</summary>
    public Task<long?> LastIdAsync(DbConnection db) =>
        db.ExecuteScalarAsync<long?>("SELECT seq FROM sqlite_sequence WHERE name = @Name", new { Name });

    /// <summary>Files are named by ids, so that of a deleted row must not be given out again.</summary>
    public Task SetLastIdAsync(DbConnection db, long id) => db.ExecuteAsync(
        "DELETE FROM sqlite_sequence WHERE name = @Name; INSERT INTO sqlite_sequence (name, seq) VALUES (@Name, @id)",
        new { Name, id });

    private static string Quote(string name) => $"\"{name.Replace("\"", "\"\"")}\"";
}

/// <param name="Owner">Its table's name.</param>
/// <param name="Name">Its own.</param>
/// <param name="Type">As it was declared, such as <c>BIGINT</c>.</param>
internal sealed record Column(string Owner, string Name, string Type);
