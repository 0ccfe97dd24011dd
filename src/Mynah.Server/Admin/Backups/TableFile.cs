using System.Text.Json;

namespace Mynah.Server.Admin.Backups;

/// <summary>The first line of a table's file.</summary>
internal sealed record TableHeader(IReadOnlyList<string> Columns, long? LastId);

/// <summary>
/// A table in a database-independent format: one JSON line for the header, then one JSON array per row. Booleans are
/// true and false, and bytes are <c>{"base64": "…"}</c>.
/// </summary>
internal static class TableFile
{
    private const string Bytes = "base64";

    public static string NameOf(Table table) => $"{BackupFormat.Tables}/{table.Name}.jsonl";

    /// <summary>Returns the number of rows.</summary>
    public static async Task<long> WriteAsync(DbConnection db, Table table, Stream file, CancellationToken cancel)
    {
        await using var json = new Utf8JsonWriter(file);
        void EndLine()
        {
            json.Flush();
            json.Reset();
            file.WriteByte((byte)'\n');
        }

        var header = new TableHeader([.. table.Columns.Select(column => column.Name)], await table.LastIdAsync(db));
        JsonSerializer.Serialize(json, header, BackupJson.Default.TableHeader);
        EndLine();

        await using var select = db.Command($"SELECT {table.ColumnList} FROM {table.Quoted}");
        await using var rows = await select.ExecuteReaderAsync(cancel);
        var count = 0L;
        for (; await rows.ReadAsync(cancel); count++)
        {
            json.WriteStartArray();
            foreach (var (index, column) in table.Columns.Index())
            {
                WriteValue(json, column, rows.GetValue(index));
            }

            json.WriteEndArray();
            EndLine();
        }

        return count;
    }

    /// <summary>Replaces the table's rows, including any that a migration inserted, with the file's rows.</summary>
    /// <exception cref="InvalidDataException">The file does not fit the table.</exception>
    public static async Task LoadAsync(DbConnection db, Table table, string path, CancellationToken cancel)
    {
        using var lines = new StreamReader(path, Encoding.UTF8);
        var first = await lines.ReadLineAsync(cancel) ?? "";
        var header = JsonSerializer.Deserialize(first, BackupJson.Default.TableHeader);
        var names = table.Columns.Select(column => column.Name);
        if (header is null || !header.Columns.Order().SequenceEqual(names.Order()))
        {
            throw new InvalidDataException($"the columns of the table {table.Name} are not those of its schema");
        }

        await using var command = db.CreateCommand();
        command.CommandText = $"DELETE FROM {table.Quoted}";
        await command.ExecuteNonQueryAsync(cancel);

        // Only the schema's column names go into the SQL. The file's names only determine the order of the values.
        var places = names.Select(name => $"@p{header.Columns.ToList().IndexOf(name)}");
        command.CommandText = $"INSERT INTO {table.Quoted} ({table.ColumnList}) VALUES ({string.Join(", ", places)})";
        for (var index = 0; index < header.Columns.Count; index++)
        {
            var parameter = command.CreateParameter();
            parameter.ParameterName = $"@p{index}";
            command.Parameters.Add(parameter);
        }

        while (await lines.ReadLineAsync(cancel) is { } line)
        {
            using var row = JsonDocument.Parse(line);
            if (row.RootElement.ValueKind != JsonValueKind.Array
                || row.RootElement.GetArrayLength() != table.Columns.Count)
            {
                throw new InvalidDataException($"a row of the table {table.Name} does not fit its columns");
            }

            foreach (var (index, value) in row.RootElement.EnumerateArray().Index())
            {
                command.Parameters[index].Value = ReadValue(value);
            }

            await command.ExecuteNonQueryAsync(cancel);
        }

        if (header.LastId is { } last)
        {
            await table.SetLastIdAsync(db, last);
        }
    }

    private static void WriteValue(Utf8JsonWriter json, Column column, object value)
    {
        switch (value)
        {
            case DBNull:
                json.WriteNullValue();
                break;
            case bool flag:
                json.WriteBooleanValue(flag);
                break;
            case long flag when column.Type == "BOOLEAN":
                json.WriteBooleanValue(flag != 0);
                break;
            case long number:
                json.WriteNumberValue(number);
                break;
            case double number:
                json.WriteNumberValue(number);
                break;
            case byte[] bytes:
                json.WriteStartObject();
                json.WriteBase64String(Bytes, bytes);
                json.WriteEndObject();
                break;
            default:
                json.WriteStringValue((string)value);
                break;
        }
    }

    private static object ReadValue(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Null => DBNull.Value,
        JsonValueKind.True or JsonValueKind.False => value.GetBoolean(),
        JsonValueKind.Number when value.TryGetInt64(out var whole) => whole,
        JsonValueKind.Number => value.GetDouble(),
        JsonValueKind.String => value.GetString()!,
        JsonValueKind.Object when value.TryGetProperty(Bytes, out var text) && text.ValueKind == JsonValueKind.String =>
            text.GetBytesFromBase64(),
        _ => throw new InvalidDataException("a table holds a value that no column takes"),
    };
}
