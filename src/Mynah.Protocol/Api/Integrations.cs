using System.Text.Json.Serialization;

namespace Mynah.Protocol.Api;

/// <summary>
/// A Vault or OpenBao server, without its credentials. Administrators keep these at <c>/api/integrations</c> and
/// <c>/api/integrations/{name or id}</c>.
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

    /// <summary>In PEM; trusted in place of the system's authorities.</summary>
    public required string CaCertificate { get; init; }

    public required IReadOnlyList<VaultGrant> Grants { get; init; }
}

/// <summary>
/// Needs a token, or a role id with a secret id. In a change, what is left out stays as it is, but another address
/// needs the credentials again.
/// </summary>
public sealed class IntegrationInput
{
    public string? Name { get; init; }

    public string? Address { get; init; }

    public string? Namespace { get; init; }

    /// <summary><c>secret</c> unless given.</summary>
    public string? Mount { get; init; }

    public string? Token { get; init; }

    public string? RoleId { get; init; }

    public string? SecretId { get; init; }

    /// <summary><c>approle</c> unless given.</summary>
    public string? AuthMount { get; init; }

    public string? CaCertificate { get; init; }

    /// <summary>A change replaces them all.</summary>
    public IReadOnlyList<VaultGrant>? Grants { get; init; }
}

/// <summary>Lets one scope read a path and what lies below it. The scope is exactly one of the first three.</summary>
public sealed record VaultGrant
{
    /// <summary>Every repository.</summary>
    public bool? Global { get; init; }

    /// <summary>An organisation or a group, with all that it holds.</summary>
    public long? GroupId { get; init; }

    public long? RepoId { get; init; }

    /// <summary>In replies, the path of that group or repository.</summary>
    public string? Owner { get; init; }

    /// <summary>Below the mount; <c>*</c> alone allows all of it.</summary>
    public string? Path { get; init; }

    /// <summary>The events that may read it; unless given, all but pull requests.</summary>
    public IReadOnlyList<string>? Events { get; init; }

    /// <summary>The plugins that may have it. Empty allows every step.</summary>
    public IReadOnlyList<string>? Images { get; init; }
}

[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(List<IntegrationInfo>))]
[JsonSerializable(typeof(IntegrationInput))]
internal sealed partial class IntegrationJson : JsonSerializerContext;
