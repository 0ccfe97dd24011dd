using Mynah.Server.Directory.Access;
using Mynah.Server.Secrets.Levels;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Server.Secrets.Stored;

internal static class SecretRoutes
{
    private const int MaxPerScope = 500;

    public static void Map(IEndpointRouteBuilder routes, LevelRoutes level)
    {
        var secrets = routes.MapGroup($"{level.Prefix}/secrets");
        secrets.MapGet("", ListAsync).Allow(level.Readers);
        secrets.MapPost("", CreateAsync).Allow(level.Writers);
        secrets.MapGet("/{secret}", GetAsync).Allow(level.Readers);
        secrets.MapPatch("/{secret}", ChangeAsync).Allow(level.Writers);
        secrets.MapDelete("/{secret}", DeleteAsync).Allow(level.Writers);
    }

    private static async Task<List<SecretInfo>> ListAsync(Scope scope, bool? inherited, Page page, Database database)
    {
        var all = await database.ReadAsync(async db => await db.SecretsAsync(await scope.ListedAsync(db, inherited)));
        return page.Of(all).ConvertAll(secret => secret.Row.ToInfo(secret.Scope, secret.IsOverridden));
    }

    private static async Task<SecretInfo> GetAsync(Scope scope, string secret, Database database) =>
        (await database.ReadAsync(db => RequireAsync(db, scope, secret))).ToInfo(scope);

    private static Task<SecretInfo> CreateAsync(
        Scope scope,
        SecretInput input,
        Caller caller,
        SecretEditor editor,
        Database database) => database.WriteAsync(async transaction =>
    {
        var name = SecretEditor.CheckName(input.Name, "name");
        Checks.CheckRoom(scope, await SecretQueries.CountSecretsAsync(transaction.Db, scope), MaxPerScope, "secrets");
        var id = await SecretQueries.AddSecretAsync(transaction, scope, name);
        var blank = new StoredSecret { Id = id, ScopeKey = scope.Key, Name = name };
        var made = await editor.ApplyAsync(transaction.Db, scope, blank, input);
        await SecretQueries.UpdateSecretAsync(transaction, made);
        await transaction.AuditAsync(caller.Name, "secret.create", $"{scope.Title}: {name}", Describe(made));
        return made.ToInfo(scope);
    });

    private static Task<SecretInfo> ChangeAsync(
        Scope scope,
        string secret,
        SecretInput input,
        Caller caller,
        SecretEditor editor,
        Database database) => database.WriteAsync(async transaction =>
    {
        var old = await RequireAsync(transaction.Db, scope, secret);
        var changed = await editor.ApplyAsync(transaction.Db, scope, old, input);
        await SecretQueries.UpdateSecretAsync(transaction, changed);

        var renamed = changed.Name == old.Name ? "" : $"renamed to {changed.Name}; ";
        var replaced = SecretEditor.CountContents(input) == 0 ? "" : "new value; ";
        var detail = renamed + replaced + Describe(changed);
        await transaction.AuditAsync(caller.Name, "secret.update", $"{scope.Title}: {old.Name}", detail);
        return changed.ToInfo(scope);
    });

    private static Task<NoContent> DeleteAsync(Scope scope, string secret, Caller caller, Database database) =>
        database.WriteAsync(async transaction =>
        {
            var old = await RequireAsync(transaction.Db, scope, secret);
            await transaction.Db.ExecuteAsync("DELETE FROM secrets WHERE id = @Id", new { old.Id });
            await transaction.AuditAsync(caller.Name, "secret.delete", $"{scope.Title}: {old.Name}");
            return TypedResults.NoContent();
        });

    private static async Task<StoredSecret> RequireAsync(DbConnection db, Scope scope, string name) =>
        await db.FindSecretAsync(scope, name) ?? throw Errors.NotFound($"secret {Quote(name)}");

    private static string Describe(StoredSecret secret) =>
        Filters.Describe(secret.Events, secret.Images)
        + (secret.IsInVault ? $"; vault: {secret.IntegrationName}/{secret.VaultPath}" : "");
}
