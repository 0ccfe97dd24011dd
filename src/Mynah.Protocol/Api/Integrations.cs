using System.Text.Json.Serialization;

namespace Mynah.Protocol.Api;

/// <summary>
/// A Vault or OpenBao server, without its credentials. Administrators manage integrations at <c>/api/integrations</c>
/// and <c>/api/integrations/{name or id}</c>.
/// </summary>
public sealed record IntegrationInfo
{
    public required long Id { get; init; }

    public required string Name { get; init; }

    public required string Address { get; init; }

    public required string Namespace { get; init; }

    /// <summary>Where the KV version 2 engine is mounted.</summary>
    public required string Mount { get; init; }

    /// <summary><c>token</c> or <c>approle</c>.</summary>
    public required string Auth { get; init; }

    /// <summary>Where AppRole is mounted.</summary>
    public required string AuthMount { get; init; }

    /// <summary>A PEM certificate that is trusted instead of the system's CAs.</summary>
    public required string CaCertificate { get; init; }

    public required IReadOnlyList<VaultGrant> Grants { get; init; }
}

/// <summary>
/// Creates or updates an integration, which needs a token, or a role id and a secret id. In an update, omitted members
/// stay unchanged, but a new address requires the credentials again.
/// </summary>
public sealed class IntegrationInput
{
    public string? Name { get; init; }

    public string? Address { get; init; }

    public string? Namespace { get; init; }

    /// <summary>Defaults to <c>secret</c>.</summary>
    public string? Mount { get; init; }

    public string? Token { get; init; }

    public string? RoleId { get; init; }

    public string? SecretId { get; init; }

    /// <summary>Defaults to <c>approle</c>.</summary>
    public string? AuthMount { get; init; }

    public string? CaCertificate { get; init; }

    /// <summary>An update replaces all grants.</summary>
    public IReadOnlyList<VaultGrant>? Grants { get; init; }
}

/// <summary>
/// Lets one scope read a path and everything under it. Exactly one of the first three members sets the scope.
/// </summary>
public sealed record VaultGrant
{
    /// <summary>Every repository.</summary>
    public bool? Global { get; init; }

    /// <summary>An organisation or a group, including its subgroups and repositories.</summary>
    public long? GroupId { get; init; }

    public long? RepoId { get; init; }

    /// <summary>In responses, the path of the group or repository.</summary>
    public string? Owner { get; init; }

    /// <summary>A path under the mount. <c>*</c> allows the whole mount.</summary>
    public string? Path { get; init; }

    /// <summary>The events that may read the path. Defaults to all except pull requests.</summary>
    public IReadOnlyList<string>? Events { get; init; }

    /// <summary>The plugins that may read the path. Empty allows every step.</summary>
    public IReadOnlyList<string>? Images { get; init; }
}

[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(List<IntegrationInfo>))]
[JsonSerializable(typeof(IntegrationInput))]
internal sealed partial class IntegrationJson : JsonSerializerContext;
