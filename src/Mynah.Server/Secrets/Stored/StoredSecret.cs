using Mynah.Pipelines.Planning;
using Mynah.Server.Secrets.Levels;

namespace Mynah.Server.Secrets.Stored;

/// <summary>A row of <c>secrets</c>: one value or several by key, kept here or in a vault.</summary>
internal sealed record StoredSecret
{
    /// <summary>The key of a secret's one value.</summary>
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

    /// <summary>Joined in.</summary>
    public string? IntegrationName { get; init; }

    public string? VaultPath { get; init; }

    /// <summary>Null for all the keys at the path.</summary>
    public string? VaultKey { get; init; }

    public int? VaultVersion { get; init; }

    public bool IsInVault => IntegrationId is not null;

    public bool HasKeys => IsInVault ? VaultKey is null : KeysJson is not null;

    public SecretRule Rule => Filters.Rule(Name, Events, Images);

    // Whoever can write to the database still cannot hand one secret's value to another.
    private string Purpose => $"secret {ScopeKey} {KeyOf(Name)}";

    /// <summary>Names are unique, and are found, in any letter case.</summary>
    public static string KeyOf(string name) => name.ToUpperInvariant();

    /// <summary>Returns null if it has one value, or if only its vault knows them.</summary>
    public List<string>? ReadKeys() => KeysJson is null ? null : StoredJson.Read<List<string>>(KeysJson);

    /// <summary>The key as the secret spells it, or null if it certainly has none such.</summary>
    public string? FindKey(string key) => this switch
    {
        { HasKeys: false } => key is OnlyKey or "value" ? OnlyKey : null,
        { IsInVault: true } => key == OnlyKey ? null : key,
        _ => ReadKeys()!.Find(known => known.Equals(key, StringComparison.OrdinalIgnoreCase)),
    };

    public Dictionary<string, string> Open(Sealer sealer) =>
        StoredJson.Read<Dictionary<string, string>>(sealer.Open(SealedData!, Purpose));

    /// <summary>The secret with these values, and no place in a vault.</summary>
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
