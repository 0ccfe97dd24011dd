using Mynah.Server.Secrets.Levels;

namespace Mynah.Server.Secrets.Vaults;

/// <summary>A row of <c>integrations</c>: a Vault or OpenBao server, and how to sign in to it.</summary>
internal sealed record Integration
{
    public long Id { get; init; }

    public string Name { get; init; } = "";

    /// <summary>The vault's URL, without a trailing slash.</summary>
    public string Address { get; init; } = "";

    public string VaultNamespace { get; init; } = "";

    public string Mount { get; init; } = "secret";

    public string Auth { get; init; } = "";

    public string AuthMount { get; init; } = "approle";

    public string CaCertificate { get; init; } = "";

    public byte[] SealedLogin { get; init; } = [];

    // The credentials can be decrypted only for the address that they were entered for.
    private string Purpose => $"vault {Address}";

    /// <summary>Matches by id or name. Names cannot be numbers, so there is no ambiguity.</summary>
    public bool IsCalled(string nameOrId) =>
        nameOrId == Id.ToString(CultureInfo.InvariantCulture)
        || nameOrId.Equals(Name, StringComparison.OrdinalIgnoreCase);

    public VaultLogin Open(Sealer sealer) =>
        StoredJson.Read<VaultLogin>(sealer.Open(SealedLogin, Purpose), SecretsJson.Types);

    public Integration Holding(VaultLogin login, Sealer sealer) => this with
    {
        Auth = login.Token is null ? "approle" : "token",
        SealedLogin = sealer.Seal(StoredJson.Write(login, SecretsJson.Types), Purpose),
    };
}

/// <summary>A token or AppRole credentials. Not a record, which would print them.</summary>
internal sealed class VaultLogin
{
    public string? Token { get; init; }

    public string? RoleId { get; init; }

    public string? SecretId { get; init; }
}

/// <summary>A row of <c>integration_grants</c>.</summary>
internal sealed record Grant(long IntegrationId, string Path, string Events, string Images)
{
    public const string WholeMount = "*";

    /// <summary>Matches whole path segments: <c>ci/app</c> does not cover <c>ci/app-production</c>.</summary>
    public bool Covers(string path) =>
        Path == WholeMount || path == Path || path.StartsWith(Path + "/", StringComparison.Ordinal);
}

/// <summary>Identifies the key-value pairs at one vault path.</summary>
/// <param name="Integration">The vault.</param>
/// <param name="Path">The path below the vault's mount.</param>
/// <param name="Version">0 for the newest.</param>
internal sealed record VaultDocument(Integration Integration, string Path, int Version);

internal static class IntegrationQueries
{
    public static async Task<List<Integration>> IntegrationsAsync(this DbConnection db) =>
        [.. await db.QueryAsync<Integration>("SELECT * FROM integrations ORDER BY id")];

    public static Task<IEnumerable<Grant>> GrantsToAsync(DbConnection db, Scope scope) => db.QueryAsync<Grant>(
        "SELECT integration_id, path, events, images FROM integration_grants WHERE scope_key = @Key",
        new { scope.Key });
}
