using Mynah.Pipelines.Images;
using Mynah.Server.Directory.Access;
using Mynah.Server.Secrets.Levels;

namespace Mynah.Server.Secrets.Registries;

internal static class RegistryRoutes
{
    private const int MaxPerScope = 100;
    private const int MaxAddressLength = 255;
    private const int MaxUsernameLength = 2000;

    // Some registries use a whole JSON key file as the password.
    private const int MaxPasswordLength = 16 * 1024;

    public static void Map(IEndpointRouteBuilder routes, LevelRoutes level)
    {
        var registries = routes.MapGroup($"{level.Prefix}/registries");
        registries.MapGet("", ListAsync).Allow(level.Readers);
        registries.MapPost("", CreateAsync).Allow(level.Writers);
        registries.MapGet("/{registry}", GetAsync).Allow(level.Readers);
        registries.MapPatch("/{registry}", ChangeAsync).Allow(level.Writers);
        registries.MapDelete("/{registry}", DeleteAsync).Allow(level.Writers);
    }

    private static Task<List<RegistryInfo>> ListAsync(Scope scope, bool? inherited, Page page, Database database) =>
        database.ReadAsync(async db => page.Of(await db.RegistriesAsync(await scope.ListedAsync(db, inherited)))
            .ConvertAll(registry => registry.Row.ToInfo(registry.Scope, registry.IsOverridden)));

    private static async Task<RegistryInfo> GetAsync(Scope scope, string registry, Database database) =>
        (await database.ReadAsync(db => RequireAsync(db, scope, registry))).ToInfo(scope);

    private static Task<RegistryInfo> CreateAsync(
        Scope scope,
        RegistryInput input,
        Caller caller,
        Sealer sealer,
        Database database) => database.WriteAsync(async transaction =>
    {
        var made = await AddAsync(transaction, scope, input, sealer);
        await transaction.AuditAsync(caller.Name, "registry.create", $"{scope.Title}: {made.Address}");
        return made.ToInfo(scope);
    });

    public static async Task<StoredRegistry> AddAsync(
        Transaction transaction,
        Scope scope,
        RegistryInput input,
        Sealer sealer)
    {
        var made = new StoredRegistry
        {
            ScopeKey = scope.Key,
            Address = CheckAddress(input.Address),
            Username = CheckUsername(input.Username),
        }.Holding(CheckPassword(input.Password), sealer);
        Checks.CheckRoom(scope, (await transaction.Db.RegistriesAsync([scope])).Count, MaxPerScope, "registries");
        var id = await transaction.Db.ExecuteScalarAsync<long>(
            """
            INSERT INTO registries (scope_key, group_id, repository_id, address, username, sealed_password)
            VALUES (@Key, @GroupId, @RepositoryId, @Address, @Username, @box) RETURNING id
            """,
            new
            {
                scope.Key,
                scope.GroupId,
                scope.RepositoryId,
                made.Address,
                made.Username,
                box = Blob.Of(made.SealedPassword),
            });
        return made with { Id = id };
    }

    /// <summary>
    /// The address cannot change, since that would send the stored password to a host of the caller's choice.
    /// </summary>
    private static Task<RegistryInfo> ChangeAsync(
        Scope scope,
        string registry,
        RegistryInput input,
        Caller caller,
        Sealer sealer,
        Database database) => database.WriteAsync(async transaction =>
    {
        var changed = await RequireAsync(transaction.Db, scope, registry);
        var changes = new List<string>();
        if (input.Username is [_, ..] username && username != changed.Username)
        {
            changed = changed with { Username = CheckUsername(username) };
            changes.Add("new user name");
        }

        if (input.Password is [_, ..] password)
        {
            changed = changed.Holding(CheckPassword(password), sealer);
            changes.Add("new password");
        }

        await transaction.Db.ExecuteAsync(
            "UPDATE registries SET username = @Username, sealed_password = @box WHERE id = @Id",
            new { changed.Id, changed.Username, box = Blob.Of(changed.SealedPassword) });
        var subject = $"{scope.Title}: {changed.Address}";
        await transaction.AuditAsync(caller.Name, "registry.update", subject, string.Join("; ", changes));
        return changed.ToInfo(scope);
    });

    private static Task<NoContent> DeleteAsync(Scope scope, string registry, Caller caller, Database database) =>
        database.WriteAsync(async transaction =>
        {
            var old = await RequireAsync(transaction.Db, scope, registry);
            await transaction.Db.ExecuteAsync("DELETE FROM registries WHERE id = @Id", new { old.Id });
            await transaction.AuditAsync(caller.Name, "registry.delete", $"{scope.Title}: {old.Address}");
            return TypedResults.NoContent();
        });

    private static async Task<StoredRegistry> RequireAsync(DbConnection db, Scope scope, string address) =>
        await db.QuerySingleOrDefaultAsync<StoredRegistry>(
            "SELECT * FROM registries WHERE scope_key = @Key AND address = @host",
            new { scope.Key, host = ImageName.RegistryHost(Uri.UnescapeDataString(address)) })
        ?? throw Errors.NotFound("such registry");

    /// <summary>The error does not repeat the address, which may be a URL with a password.</summary>
    private static string CheckAddress(string? address)
    {
        var host = ImageName.RegistryHost(address ?? "");
        return host.Length <= MaxAddressLength
            && ImageName.Parse($"{host}/image").IsGood(out var name, out _)
            && name.Registry == host
                ? host
                : throw Errors.Invalid(
                    "address: write a registry's host as image names have it, such as docker.io or "
                    + "registry.example.com:5000, without a path");
    }

    private static string CheckUsername(string? username) =>
        username is { Length: > 0 and <= MaxUsernameLength } && !username.Any(char.IsControl)
            ? username
            : throw Errors.Invalid(
                $"username: it must have 1 to {MaxUsernameLength} characters, and no control character");

    private static string CheckPassword(string? password) => password is { Length: > 0 and <= MaxPasswordLength }
        ? password
        : throw Errors.Invalid($"password: it must have 1 to {MaxPasswordLength} characters");
}
