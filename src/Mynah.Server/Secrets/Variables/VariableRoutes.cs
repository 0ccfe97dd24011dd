using Mynah.Server.Directory.Access;
using Mynah.Server.Secrets.Levels;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Server.Secrets.Variables;

internal static class VariableRoutes
{
    private const int MaxPerScope = 200;

    public static void Map(IEndpointRouteBuilder routes, LevelRoutes level)
    {
        // A variable can expose any inherited secret on any ref, so push access is not enough to edit one.
        var writers = level == LevelRoutes.Repository ? Audience.RepositoryAdministrators : level.Writers;
        var variables = routes.MapGroup($"{level.Prefix}/variables");
        variables.MapGet("", ListAsync).Allow(level.Readers);
        variables.MapPost("", CreateAsync).Allow(writers);
        variables.MapGet("/{variable}", GetAsync).Allow(level.Readers);
        variables.MapPatch("/{variable}", ChangeAsync).Allow(writers);
        variables.MapDelete("/{variable}", DeleteAsync).Allow(writers);
    }

    private static Task<List<VariableInfo>> ListAsync(Scope scope, bool? inherited, Page page, Database database) =>
        database.ReadAsync(async db => page.Of(await db.VariablesAsync(await scope.ListedAsync(db, inherited)))
            .ConvertAll(variable => variable.Row.ToInfo(variable.Scope, variable.IsOverridden)));

    private static async Task<VariableInfo> GetAsync(Scope scope, string variable, Database database) =>
        (await database.ReadAsync(db => RequireAsync(db, scope, variable))).ToInfo(scope);

    private static Task<VariableInfo> CreateAsync(Scope scope, VariableInput input, Caller caller, Database database)
    {
        var name = VariableChecks.CheckName(input.Name);
        var json = StoredJson.Write(VariableChecks.CheckValues(input.Values));
        return database.WriteAsync(async transaction =>
        {
            Checks.CheckRoom(scope, (await transaction.Db.VariablesAsync([scope])).Count, MaxPerScope, "variables");
            var id = await transaction.Db.ExecuteScalarAsync<long>(
                """
                INSERT INTO variables (scope_key, group_id, repository_id, name, values_json)
                VALUES (@Key, @GroupId, @RepositoryId, @name, @json) RETURNING id
                """,
                new { scope.Key, scope.GroupId, scope.RepositoryId, name, json });
            await transaction.AuditAsync(caller.Name, "variable.create", $"{scope.Title}: {name}", json);
            return new StoredVariable(id, name, json).ToInfo(scope);
        });
    }

    private static Task<VariableInfo> ChangeAsync(
        Scope scope,
        string variable,
        VariableInput input,
        Caller caller,
        Database database)
    {
        var name = input.Name is [_, ..] given ? VariableChecks.CheckName(given) : variable;
        var json = input.Values is { } values ? StoredJson.Write(VariableChecks.CheckValues(values)) : null;
        return database.WriteAsync(async transaction =>
        {
            var old = await RequireAsync(transaction.Db, scope, variable);
            var changed = old with { Name = name, ValuesJson = json ?? old.ValuesJson };
            await transaction.Db.ExecuteAsync(
                "UPDATE variables SET name = @Name, values_json = @ValuesJson WHERE id = @Id",
                new { changed.Id, changed.Name, changed.ValuesJson });
            var detail = (name == old.Name ? "" : $"renamed to {name}; ") + changed.ValuesJson;
            await transaction.AuditAsync(caller.Name, "variable.update", $"{scope.Title}: {old.Name}", detail);
            return changed.ToInfo(scope);
        });
    }

    private static Task<NoContent> DeleteAsync(Scope scope, string variable, Caller caller, Database database) =>
        database.WriteAsync(async transaction =>
        {
            var old = await RequireAsync(transaction.Db, scope, variable);
            await transaction.Db.ExecuteAsync("DELETE FROM variables WHERE id = @Id", new { old.Id });
            await transaction.AuditAsync(caller.Name, "variable.delete", $"{scope.Title}: {old.Name}");
            return TypedResults.NoContent();
        });

    private static async Task<StoredVariable> RequireAsync(DbConnection db, Scope scope, string name) =>
        await db.QuerySingleOrDefaultAsync<StoredVariable>(
            "SELECT id, name, values_json FROM variables WHERE scope_key = @Key AND name = @name",
            new { scope.Key, name })
        ?? throw Errors.NotFound($"variable {Quote(name)}");
}
