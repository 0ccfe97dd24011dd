namespace Mynah.Server.Platform.Sealing;

/// <summary>An encrypted column, whose name starts with <c>sealed_</c>. Rows are addressed by primary key.</summary>
/// <remarks>The names in the SQL come from the schema, never from a user.</remarks>
internal sealed record SealedColumn(Table Table, Column Column)
{
    private const int PageSize = 200;

    private List<string> Key => [.. Table.Columns.Where(column => column.IsKey).Select(column => column.Quoted)];

    private string KeyList => string.Join(", ", Key);

    private string KeyValues => string.Join(", ", Key.Select((_, index) => $"@p{index}"));

    public static async Task<List<SealedColumn>> AllAsync(DbConnection db) =>
    [
        .. from table in await Table.AllAsync(db)
           from column in table.Columns
           where column.Name.StartsWith("sealed_", StringComparison.Ordinal)
           select new SealedColumn(table, column),
    ];

    /// <summary>Returns the page of values after a primary key, or the first page if the key is empty.</summary>
    public async Task<List<(object[] Row, byte[] Box)>> PageAsync(DbConnection db, object[] after)
    {
        var following = after.Length == 0 ? "" : $"AND ({KeyList}) > ({KeyValues})";
        await using var command = db.Command(
            $"""
            SELECT {Column.Quoted}, {KeyList} FROM {Table.Quoted}
            WHERE {Column.Quoted} IS NOT NULL {following} ORDER BY {KeyList} LIMIT {PageSize}
            """,
            after);
        await using var reader = await command.ExecuteReaderAsync();
        var page = new List<(object[], byte[])>();
        while (await reader.ReadAsync())
        {
            var values = new object[reader.FieldCount];
            reader.GetValues(values);
            page.Add((values[1..], (byte[])values[0]));
        }

        return page;
    }

    public Task ReplaceAsync(DbConnection db, object[] row, byte[] box) => db.RunAsync(
        $"UPDATE {Table.Quoted} SET {Column.Quoted} = @p{row.Length} WHERE ({KeyList}) = ({KeyValues})",
        [.. row, box]);

    public override string ToString() => $"{Table.Name}.{Column.Name}";
}
