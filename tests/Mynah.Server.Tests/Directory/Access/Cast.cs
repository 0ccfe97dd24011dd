using Mynah.Protocol.Api;
using Mynah.Server.Directory.Access;
using Mynah.Server.Directory.Users;
using Mynah.Server.Platform;
using Mynah.Server.Platform.Data;

namespace Mynah.Server.Tests.Directory.Access;

/// <summary>A caller, and the roles that it was given.</summary>
internal sealed record Actor(
    string Name,
    Role InOrg = Role.None,
    Role InGroup = Role.None,
    Role InRepository = Role.None)
{
    public bool IsUser => Name is not ("nobody" or "lease" or "other-lease" or "agent");

    public string? Token => Name switch
    {
        "nobody" => null,
        "agent" => TestServer.AgentSecret,
        "admin" => TestServer.AdminToken,
        _ => $"token-of-{Name}",
    };
}

/// <summary>The repository acme/shop/app, with one of every kind of caller around it.</summary>
internal sealed class Cast(TestServer server)
{
    private static readonly Role[] Roles = [Role.Read, Role.Write, Role.Admin];

    public static IReadOnlyList<Actor> Actors { get; } =
    [
        new("nobody"), new("agent"), new("lease"), new("other-lease"), new("stranger"), new("admin"),
        .. Roles.Select(role => new Actor($"org-{role}", InOrg: role)),
        .. Roles.Select(role => new Actor($"group-{role}", InGroup: role)),
        .. Roles.Select(role => new Actor($"repository-{role}", InRepository: role)),
    ];

    /// <summary>What to put for each parameter of a route that names something real.</summary>
    public Dictionary<string, string> Values { get; } = [];

    private static IEnumerable<Actor> Users => Actors.Where(actor => actor is { IsUser: true, Name: not "admin" });

    public async Task SetUpAsync(Visibility visibility)
    {
        var admin = server.Admin;
        var repository = await admin.NewRepositoryAsync("acme/shop/app", visibility.Name());
        var (org, group) = (await admin.GroupRouteAsync("acme"), await admin.GroupRouteAsync("acme/shop"));
        Values["workflow_id"] = await LeaseAsync("acme/shop/app", "token-of-lease");
        Values["repo_id"] = repository.Split('/')[^1];
        Values["org_id"] = org.Split('/')[^1];
        Values["group_id"] = group.Split('/')[^1];
        Values["repo_full_name"] = "acme/shop/app";
        Values["org_full_name"] = "acme";
        await LeaseAsync("other/app", "token-of-other-lease");
        foreach (var actor in Users)
        {
            await admin.PostAsync("/api/users", $$"""{"login":"{{actor.Name}}"}""");
            (string Route, Role Role)[] grants =
                [(org, actor.InOrg), (group, actor.InGroup), (repository, actor.InRepository)];
            foreach (var (route, role) in grants.Where(grant => grant.Role != Role.None))
            {
                await admin.GrantAsync(route, actor.Name, role.Name());
            }
        }

        // A stranger has roles too, only not here.
        await admin.GrantAsync(await admin.GroupRouteAsync("other"), "stranger", "admin");
        await RestoreTokensAsync();
    }

    /// <summary>One of the routes revokes them.</summary>
    public Task RestoreTokensAsync() => server.Service<Database>().WriteAsync(async transaction =>
    {
        foreach (var actor in Users)
        {
            if (await transaction.Db.FindUserByTokenAsync(actor.Token!, transaction.Now) is null)
            {
                var user = await transaction.Db.RequireUserAsync(actor.Name);
                await transaction.AddTokenAsync(user, TokenRow.Api, "test", actor.Token!);
            }
        }
    });

    /// <summary>Marks a workflow as running under a known lease, which no agent would tell. Gives its id.</summary>
    private async Task<string> LeaseAsync(string repository, string lease)
    {
        var checkout = server.Checkout(repository);
        checkout.Push((".woodpecker.yaml", "steps: [{name: a, image: sh, commands: [echo]}]"));
        var id = (long)(await checkout.PipelineAsync(1))["workflows"]![0]!["id"]!;
        await server.Service<Database>().WriteAsync(async transaction =>
        {
            await using var command = transaction.Db.CreateCommand();
            command.CommandText = $"""
                UPDATE workflows SET status = 'running', agent_id = 0, started = {transaction.Now},
                  lease_hash = '{Tokens.Hash(lease)}', lease_end = {transaction.Now + 3_600_000}
                WHERE id = {id};
                UPDATE pipelines SET state_tag = NULL
                """;
            await command.ExecuteNonQueryAsync();
        });
        return $"{id}";
    }
}
