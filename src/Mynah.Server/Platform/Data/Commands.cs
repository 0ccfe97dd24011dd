namespace Mynah.Server.Platform.Data;

/// <summary>Runs SQL that is built at run time from schema names, which Dapper's generator cannot handle.</summary>
internal static class Commands
{
    /// <summary>Creates a command with no timeout, whose parameters are <c>@p0</c>, <c>@p1</c> and so on.</summary>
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
