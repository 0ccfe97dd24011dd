using System.Text.Json.Serialization;

namespace Mynah.Protocol.Api;

// Secrets, variables and registry credentials have the same routes at every level. BASE is /api, /api/orgs/{id},
// /api/groups/{id} or /api/repos/{id}, and KIND is secrets, variables or registries:
//   GET BASE/KIND[?inherited=true], POST BASE/KIND, and GET, PATCH and DELETE BASE/KIND/{name}.
// Bodies that hold a value are classes, not records, so that it is never printed.

/// <summary>The level that owns a secret, a variable or registry credentials. The nearest level wins.</summary>
[JsonConverter(typeof(LowerCaseNames<SecretLevel>))]
public enum SecretLevel
{
    Global,
    Org,
    Group,
    Repo,
}

/// <summary>A secret without its value.</summary>
public sealed record SecretInfo
{
    public required long Id { get; init; }

    /// <summary>0 unless the secret belongs directly to an organisation.</summary>
    public required long OrgId { get; init; }

    /// <summary>0 unless the secret belongs to a group or an organisation.</summary>
    public required long GroupId { get; init; }

    /// <summary>0 unless the secret belongs to a repository.</summary>
    public required long RepoId { get; init; }

    public required SecretLevel Level { get; init; }

    /// <summary>The path of the owning group or repository; empty at the global level.</summary>
    public required string Owner { get; init; }

    public required string Name { get; init; }

    /// <summary>The plugins that may read the secret. Empty allows every step.</summary>
    public required IReadOnlyList<string> Images { get; init; }

    /// <summary>The events that may read the secret. If empty, only variables can read it.</summary>
    public required IReadOnlyList<string> Events { get; init; }

    public required string Note { get; init; }

    /// <summary>The names of the keys, if the secret has keys instead of a single value.</summary>
    public IReadOnlyList<string>? Keys { get; init; }

    public VaultPointer? Vault { get; init; }

    /// <summary>In a list that includes inherited entries: whether a nearer level has the same name.</summary>
    public bool Overridden { get; init; }
}

/// <summary>
/// Creates a secret from one of <see cref="Value"/>, <see cref="Data"/> and <see cref="Vault"/>. In an update, omitted
/// members stay unchanged, and a different <see cref="Name"/> renames the secret.
/// </summary>
public sealed class SecretInput
{
    public string? Name { get; init; }

    public string? Value { get; init; }

    /// <summary>Several values by key, as in Agola. An update replaces all keys.</summary>
    public IReadOnlyDictionary<string, string>? Data { get; init; }

    /// <summary>In an update: the keys to set. Other keys stay unchanged.</summary>
    public IReadOnlyDictionary<string, string>? SetKeys { get; init; }

    /// <summary>In an update: the keys to remove. Other keys stay unchanged.</summary>
    public IReadOnlyList<string>? RemoveKeys { get; init; }

    public VaultPointer? Vault { get; init; }

    /// <summary>A secret with a single value needs at least one event.</summary>
    public IReadOnlyList<string>? Events { get; init; }

    public IReadOnlyList<string>? Images { get; init; }

    public string? Note { get; init; }
}

/// <summary>The location of a value in Vault or OpenBao.</summary>
/// <param name="Integration">The integration's name or id.</param>
/// <param name="Path">The path under the integration's mount.</param>
/// <param name="Key">If omitted, the secret has all keys at the path.</param>
/// <param name="Version">Defaults to the newest version.</param>
public sealed record VaultPointer(
    string? Integration = null,
    string? Path = null,
    string? Key = null,
    int? Version = null);

/// <summary>A registry's credentials without the password.</summary>
public sealed record RegistryInfo
{
    public required long Id { get; init; }

    public required long OrgId { get; init; }

    public required long GroupId { get; init; }

    public required long RepoId { get; init; }

    public required SecretLevel Level { get; init; }

    public required string Owner { get; init; }

    /// <summary>The registry's host, with an optional port.</summary>
    public required string Address { get; init; }

    public required string Username { get; init; }

    /// <summary>Always empty.</summary>
    public string Password { get; init; } = "";

    /// <summary>Always false.</summary>
    public bool Readonly { get; init; }

    public bool Overridden { get; init; }
}

/// <summary>In an update, omitted members stay unchanged, and the address cannot change.</summary>
public sealed class RegistryInput
{
    public string? Address { get; init; }

    public string? Username { get; init; }

    public string? Password { get; init; }
}

/// <summary>The answer of <c>GET /api/secrets-key</c> and <c>POST /api/secrets-key/rotate</c>.</summary>
/// <param name="KeyId">Identifies the encryption key without revealing anything about it.</param>
/// <param name="Source"><c>file</c> or <c>environment</c>.</param>
/// <param name="Resealed">After a rotation, the number of values that were encrypted again.</param>
public sealed record SecretsKeyInfo(string KeyId, string Source, long? Resealed = null);

[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(List<SecretInfo>))]
[JsonSerializable(typeof(SecretInput))]
[JsonSerializable(typeof(List<RegistryInfo>))]
[JsonSerializable(typeof(RegistryInput))]
[JsonSerializable(typeof(SecretsKeyInfo))]
internal sealed partial class SecretJson : JsonSerializerContext;
