using Mynah.Pipelines.Planning;
using Mynah.Server.Secrets.Levels;

namespace Mynah.Server.Secrets.Stored;

/// <summary>A row of <c>secrets</c>: one value or several keyed values, stored here or in a vault.</summary>
internal sealed record StoredSecret
{
    /// <summary>The key used by a secret that has a single value.</summary>
    public const string OnlyKey = "";

    public long Id { get; init; }

    public string ScopeKey { get; init; } = "";

    public string Name { get; init; } = "";

    public string Events { get; init; } = "";

    public string Images { get; init; } = "";

    public string Note { get; init; } = "";

    public string? KeysJson { get; init; }

    public byte[]? SealedData { get; init; }

    public long? IntegrationId { get; init; }

    /// <summary>Joined from <c>integrations</c>.</summary>
    public string? IntegrationName { get; init; }

    public string? VaultPath { get; init; }

    /// <summary>Null for all the keys at the path.</summary>
    public string? VaultKey { get; init; }

    public int? VaultVersion { get; init; }

    public bool IsInVault => IntegrationId is not null;

    public bool HasKeys => IsInVault ? VaultKey is null : KeysJson is not null;

    public SecretRule Rule => Filters.Rule(Name, Events, Images);

    // Binds the value to its secret, so that even write access to the database cannot move it to another secret.
    private string Purpose => $"secret {ScopeKey} {KeyOf(Name)}";

    /// <summary>Returns the lookup key. Uniqueness and lookups ignore case.</summary>
    public static string KeyOf(string name) => name.ToUpperInvariant();

    /// <summary>Returns the secret's keys, or null if it has a single value or is stored in a vault.</summary>
    public List<string>? ReadKeys() => KeysJson is null ? null : StoredJson.Read<List<string>>(KeysJson);

    /// <summary>Returns the key in the secret's own spelling, or null if the secret certainly lacks the key.</summary>
    public string? FindKey(string key) => this switch
    {
        { HasKeys: false } => key is OnlyKey or "value" ? OnlyKey : null,
        { IsInVault: true } => key == OnlyKey ? null : key,
        _ => ReadKeys()!.Find(known => known.Equals(key, StringComparison.OrdinalIgnoreCase)),
    };

    public Dictionary<string, string> Open(Sealer sealer) =>
        StoredJson.Read<Dictionary<string, string>>(sealer.Open(SealedData!, Purpose));

    /// <summary>Returns a copy that holds these values encrypted, and no vault reference.</summary>
    public StoredSecret Holding(Dictionary<string, string> data, Sealer sealer) => this with
    {
        KeysJson = data.ContainsKey(OnlyKey)
            ? null
            : StoredJson.Write(data.Keys.Order(StringComparer.Ordinal).ToList()),
        SealedData = sealer.Seal(StoredJson.Write(data), Purpose),
        IntegrationId = null,
        IntegrationName = null,
        VaultPath = null,
        VaultKey = null,
        VaultVersion = null,
    };

    public SecretInfo ToInfo(Scope scope, bool isOverridden = false) => new()
    {
        Id = Id,
        OrgId = scope.OrgId ?? 0,
        GroupId = scope.GroupId ?? 0,
        RepoId = scope.RepositoryId ?? 0,
        Level = scope.Level,
        Owner = scope.Path,
        Name = Name,
        Events = Filters.Split(Events),
        Images = Filters.Split(Images),
        Note = Note,
        Keys = ReadKeys(),
        Vault = IsInVault ? new VaultPointer(IntegrationName, VaultPath, VaultKey, VaultVersion) : null,
        Overridden = isOverridden,
    };
}
