using System.Data.Common;

namespace Mynah.Server.Secrets.Sealing;

/// <summary>A column whose name starts with <c>sealed_</c>. Finding it and its rows is particular to SQLite.</summary>
/// <remarks>The names come from the schema, never from a user.</remarks>
internal sealed record SealedColumn(string TableName, string ColumnName)
{
    private const int PageSize = 200;

    public static async Task<List<SealedColumn>> AllAsync(DbConnection db) =>
    [
        .. await db.QueryAsync<SealedColumn>(
            """
            SELECT t.name AS table_name, c.name AS column_name
            FROM sqlite_master t, pragma_table_info(t.name) c
            WHERE t.type = 'table' AND substr(c.name, 1, 7) = 'sealed_'
            """),
    ];

    /// <summary>The next values after a row; none at the end.</summary>
    public async Task<List<(long Row, byte[] Box)>> PageAsync(DbConnection db, long after)
    {
        await using var command = Command(
            db,
            $"""
            SELECT rowid, "{ColumnName}" FROM "{TableName}"
            WHERE rowid > @row AND "{ColumnName}" IS NOT NULL ORDER BY rowid LIMIT {PageSize}
            """,
            ("row", after));
        await using var reader = await command.ExecuteReaderAsync();
        var page = new List<(long, byte[])>();
        while (await reader.ReadAsync())
        {
            page.Add((reader.GetInt64(0), reader.GetFieldValue<byte[]>(1)));
        }

        return page;
    }

    public async Task ReplaceAsync(DbConnection db, long row, byte[] box)
    {
        var sql = $"""UPDATE "{TableName}" SET "{ColumnName}" = @box WHERE rowid = @row""";
        await using var command = Command(db, sql, ("box", box), ("row", row));
        await command.ExecuteNonQueryAsync();
    }

    public override string ToString() => $"{TableName}.{ColumnName}";

    private static DbCommand Command(DbConnection db, string sql, params (string Name, object Value)[] parameters)
    {
        var command = db.CreateCommand();
        command.CommandText = sql;
        foreach (var (name, value) in parameters)
        {
            var parameter = command.CreateParameter();
            (parameter.ParameterName, parameter.Value) = (name, value);
            command.Parameters.Add(parameter);
        }

        return command;
    }
}
