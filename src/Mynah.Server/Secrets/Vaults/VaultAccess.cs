using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Triggers;
using Mynah.Server.Directory.Access;
using Mynah.Server.Secrets.Levels;

namespace Mynah.Server.Secrets.Vaults;

/// <summary>The vault paths that administrators have allowed for one chain of scopes.</summary>
internal sealed class VaultAccess(List<Scope> chain, List<Integration> integrations, List<Owned<Grant>> grants)
{
    public static async Task<VaultAccess> ReadAsync(DbConnection db, List<Scope> chain)
    {
        var integrations = await db.IntegrationsAsync();
        var grants = new List<Owned<Grant>>();
        foreach (var scope in integrations.Count == 0 ? [] : chain)
        {
            grants.AddRange((await IntegrationQueries.GrantsToAsync(db, scope)).Select(grant =>
                new Owned<Grant>(scope, grant)));
        }

        return new VaultAccess(chain, integrations, grants);
    }

    /// <summary>The refusal text. It also covers unknown integrations, so users cannot discover which exist.</summary>
    public static string NotAllowed(Scope scope) =>
        $"is not within the vault paths that an administrator has allowed for {scope.Title}";

    public Integration? Find(string nameOrId) => integrations.Find(integration => integration.IsCalled(nameOrId));

    public bool Reaches(Scope scope, Integration integration, string path) => Covering(scope, integration, path).Any();

    /// <summary>Combines the grants for an event. A use is allowed if any of the grants allows it.</summary>
    public SecretRule RuleFor(Scope scope, Integration? integration, string path, EventKind kind)
    {
        var rule = new SecretRule(path);
        if (integration is null || !Reaches(scope, integration, path))
        {
            return rule with { Refusal = NotAllowed(scope) };
        }

        var allowing = Covering(scope, integration, path)
            .Select(grant => Filters.Rule(path, grant.Events, grant.Images))
            .Where(granted => granted.Allows(kind))
            .ToList();
        if (allowing.Count == 0)
        {
            return rule with { Refusal = $"lies at a vault path that is not allowed on {kind.Name()} events" };
        }

        return allowing.Exists(granted => granted.Images.Count == 0)
            ? rule
            : rule with { Images = [.. allowing.SelectMany(granted => granted.Images).Distinct()] };
    }

    private IEnumerable<Grant> Covering(Scope scope, Integration integration, string path) => grants
        .Where(grant => chain.IndexOf(grant.Scope) >= chain.IndexOf(scope))
        .Select(grant => grant.Row)
        .Where(grant => grant.IntegrationId == integration.Id && grant.Covers(path));
}
