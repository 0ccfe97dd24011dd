using Mynah.Server.Directory.Access;
using Mynah.Server.Secrets.Levels;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Server.Secrets.Vaults;

internal static class IntegrationRoutes
{
    private const int MaxIntegrations = 100;

    public static void Map(IEndpointRouteBuilder routes)
    {
        var integrations = routes.MapGroup("/api/integrations");
        integrations.MapGet("", ListAsync).Allow(Audience.Administrators);
        integrations.MapPost("", CreateAsync).Allow(Audience.Administrators);
        integrations.MapGet("/{integration}", GetAsync).Allow(Audience.Administrators);
        integrations.MapPatch("/{integration}", ChangeAsync).Allow(Audience.Administrators);
        integrations.MapDelete("/{integration}", DeleteAsync).Allow(Audience.Administrators);
    }

    private static Task<List<IntegrationInfo>> ListAsync(Page page, Database database) => database.ReadAsync(async db =>
    {
        var infos = new List<IntegrationInfo>();
        foreach (var integration in page.Of(await db.IntegrationsAsync()))
        {
            infos.Add(await InfoAsync(db, integration));
        }

        return infos;
    });

    private static Task<IntegrationInfo> GetAsync(string integration, Database database) =>
        database.ReadAsync(async db => await InfoAsync(db, await RequireAsync(db, integration)));

    private static Task<IntegrationInfo> CreateAsync(
        IntegrationInput input,
        Caller caller,
        IntegrationEditor editor,
        Database database) => database.WriteAsync(async transaction =>
    {
        var count = (await transaction.Db.IntegrationsAsync()).Count;
        Checks.CheckRoom(Scope.Global, count, MaxIntegrations, "integrations");
        var made = editor.Apply(null, input);
        var id = await transaction.Db.ExecuteScalarAsync<long>(
            """
            INSERT INTO integrations
              (name, name_key, address, vault_namespace, mount, auth, auth_mount, ca_certificate, sealed_login)
            VALUES (@Name, @key, @Address, @VaultNamespace, @Mount, @Auth, @AuthMount, @CaCertificate, @box)
            RETURNING id
            """,
            new
            {
                made.Name,
                key = made.Name.ToUpperInvariant(),
                made.Address,
                made.VaultNamespace,
                made.Mount,
                made.Auth,
                made.AuthMount,
                made.CaCertificate,
                box = Blob.Of(made.SealedLogin),
            });
        await transaction.ReplaceGrantsAsync(id, input.Grants ?? []);
        var info = await InfoAsync(transaction.Db, made with { Id = id });
        await transaction.AuditAsync(caller.Name, "integration.create", made.Name, Describe(info));
        return info;
    });

    private static Task<IntegrationInfo> ChangeAsync(
        string integration,
        IntegrationInput input,
        Caller caller,
        IntegrationEditor editor,
        Database database) => database.WriteAsync(async transaction =>
    {
        var old = await RequireAsync(transaction.Db, integration);
        var changed = editor.Apply(old, input);
        await transaction.Db.ExecuteAsync(
            """
            UPDATE integrations SET name = @Name, name_key = @key, address = @Address,
              vault_namespace = @VaultNamespace, mount = @Mount, auth = @Auth, auth_mount = @AuthMount,
              ca_certificate = @CaCertificate, sealed_login = @box
            WHERE id = @Id
            """,
            new
            {
                changed.Id,
                changed.Name,
                key = changed.Name.ToUpperInvariant(),
                changed.Address,
                changed.VaultNamespace,
                changed.Mount,
                changed.Auth,
                changed.AuthMount,
                changed.CaCertificate,
                box = Blob.Of(changed.SealedLogin),
            });
        if (input.Grants is { } grants)
        {
            await transaction.ReplaceGrantsAsync(old.Id, grants);
        }

        var info = await InfoAsync(transaction.Db, changed);
        var renamed = changed.Name == old.Name ? "" : $"renamed to {changed.Name}; ";
        var replaced = $"{input.Token}{input.RoleId}{input.SecretId}" == "" ? "" : "new credentials; ";
        await transaction.AuditAsync(caller.Name, "integration.update", old.Name, renamed + replaced + Describe(info));
        return info;
    });

    private static Task<NoContent> DeleteAsync(string integration, Caller caller, Database database) =>
        database.WriteAsync(async transaction =>
        {
            var old = await RequireAsync(transaction.Db, integration);
            var users = (await transaction.Db.QueryAsync<string>(
                """
                SELECT COALESCE(r.full_name, p.path, 'the whole server') || ': ' || s.name FROM secrets s
                LEFT JOIN repositories r ON r.id = s.repository_id
                LEFT JOIN project_groups p ON p.id = s.group_id
                WHERE s.integration_id = @Id ORDER BY s.id LIMIT 10
                """,
                new { old.Id })).ToList();
            if (users.Count > 0)
            {
                throw Errors.Conflict(
                    $"secrets point into it, such as {string.Join(", ", users)}. Change or delete them first, "
                    + "or cut it off at once by taking its grants away");
            }

            await transaction.Db.ExecuteAsync("DELETE FROM integrations WHERE id = @Id", new { old.Id });
            await transaction.AuditAsync(caller.Name, "integration.delete", old.Name);
            return TypedResults.NoContent();
        });

    private static async Task<Integration> RequireAsync(DbConnection db, string nameOrId) =>
        (await db.IntegrationsAsync()).Find(integration => integration.IsCalled(nameOrId))
        ?? throw Errors.NotFound($"integration {Quote(nameOrId)}");

    private static async Task<IntegrationInfo> InfoAsync(DbConnection db, Integration integration) => new()
    {
        Id = integration.Id,
        Name = integration.Name,
        Address = integration.Address,
        Namespace = integration.VaultNamespace,
        Mount = integration.Mount,
        Auth = integration.Auth,
        AuthMount = integration.AuthMount,
        CaCertificate = integration.CaCertificate,
        Grants = await Grants.GrantsOfAsync(db, integration.Id),
    };

    private static string Describe(IntegrationInfo info) => string.Join(
        "; ",
        info.Grants
            .Select(grant => $"{grant.Path} for {grant.Owner ?? Scope.Global.Title} ("
                + $"{Filters.Describe(string.Join(',', grant.Events!), string.Join(',', grant.Images!))})")
            .Prepend($"{info.Address}, mount {info.Mount}, by {info.Auth}"));
}
