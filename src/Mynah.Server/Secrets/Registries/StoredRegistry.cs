using Mynah.Server.Secrets.Levels;

namespace Mynah.Server.Secrets.Registries;

/// <summary>A row of <c>registries</c>.</summary>
internal sealed record StoredRegistry
{
    public long Id { get; init; }

    public string ScopeKey { get; init; } = "";

    /// <summary>The host, as normalised by <c>ImageName.RegistryHost</c>.</summary>
    public string Address { get; init; } = "";

    public string Username { get; init; } = "";

    public byte[] SealedPassword { get; init; } = [];

    private string Purpose => $"registry {ScopeKey} {Address}";

    public string Open(Sealer sealer) => sealer.Open(SealedPassword, Purpose);

    public StoredRegistry Holding(string password, Sealer sealer) =>
        this with { SealedPassword = sealer.Seal(password, Purpose) };

    public RegistryInfo ToInfo(Scope scope, bool isOverridden = false) => new()
    {
        Id = Id,
        OrgId = scope.OrgId ?? 0,
        GroupId = scope.GroupId ?? 0,
        RepoId = scope.RepositoryId ?? 0,
        Level = scope.Level,
        Owner = scope.Path,
        Address = Address,
        Username = Username,
        Overridden = isOverridden,
    };
}

internal static class RegistryQueries
{
    public static Task<List<Owned<StoredRegistry>>> RegistriesAsync(this DbConnection db, IEnumerable<Scope> chain) =>
        Inheritance.GatherAsync(
            chain,
            scope => db.QueryAsync<StoredRegistry>(
                "SELECT * FROM registries WHERE scope_key = @Key ORDER BY address",
                new { scope.Key }),
            registry => registry.Address);
}
