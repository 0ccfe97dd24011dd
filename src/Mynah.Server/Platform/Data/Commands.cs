namespace Mynah.Server.Platform.Data;

/// <summary>For SQL that is put together from the schema's own names, which Dapper's generator cannot see.</summary>
internal static class Commands
{
    /// <summary>Its parameters are <c>@p0</c>, <c>@p1</c> and so on. It may take as long as it needs.</summary>
    public static DbCommand Command(this DbConnection db, string sql, params object[] values)
    {
        var command = db.CreateCommand();
        (command.CommandText, command.CommandTimeout) = (sql, 0);
        foreach (var (index, value) in values.Index())
        {
            var parameter = command.CreateParameter();
            (parameter.ParameterName, parameter.Value) = ($"p{index}", value);
            command.Parameters.Add(parameter);
        }

        return command;
    }

    public static async Task RunAsync(this DbConnection db, string sql, params object[] values)
    {
        await using var command = db.Command(sql, values);
        await command.ExecuteNonQueryAsync();
    }
}
