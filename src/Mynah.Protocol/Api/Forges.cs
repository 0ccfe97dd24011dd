using System.Text.Json.Serialization;

namespace Mynah.Protocol.Api;

[JsonConverter(typeof(LowerCaseNames<ForgeType>))]
public enum ForgeType
{
    Github,
    Gitea,
    Forgejo,
    Gitlab,
}

/// <summary>A forge. Only administrators see more than the id, the type and the URL.</summary>
public sealed record ForgeInfo(long Id, ForgeType Type, string Url)
{
    /// <summary>The id of the OAuth application.</summary>
    public string? Client { get; init; }

    public string? OauthHost { get; init; }

    public bool? SkipVerify { get; init; }

    public string? CaCertificate { get; init; }

    public IReadOnlyList<string>? Orgs { get; init; }

    public ForgeExtras? AdditionalOptions { get; init; }

    /// <summary>
    /// Whether the server's options configure the forge. Such a forge cannot be changed through the API.
    /// </summary>
    public bool? FromOptions { get; init; }

    /// <summary>
    /// Whether the forge was removed from the server's options. Nobody can sign in with a retired forge.
    /// </summary>
    public bool? Retired { get; init; }
}

/// <summary>
/// For <c>POST /api/forges</c> and <c>PATCH /api/forges/{forge_id}</c>. Omitted members stay unchanged.
/// </summary>
public sealed record ForgeSettings
{
    public ForgeType? Type { get; init; }

    /// <summary>The URL at which the server reaches the forge.</summary>
    public string? Url { get; init; }

    /// <summary>The URL at which browsers reach the forge, if it differs.</summary>
    public string? OauthHost { get; init; }

    public string? Client { get; init; }

    public string? OauthClientSecret { get; init; }

    public bool? SkipVerify { get; init; }

    /// <summary>A PEM certificate that is trusted for this forge instead of the system's CAs.</summary>
    public string? CaCertificate { get; init; }

    /// <summary>Organisations whose members may sign in, in addition to those in the server's options.</summary>
    public IReadOnlyList<string>? Orgs { get; init; }

    public ForgeExtras? AdditionalOptions { get; init; }

    /// <summary>Overridden to hide the secret.</summary>
    public override string ToString() => nameof(ForgeSettings);
}

/// <param name="PublicOnly">Whether to request no access to private GitHub repositories.</param>
/// <param name="MergeRef">Whether GitHub pull requests are built merged with their target branch.</param>
public sealed record ForgeExtras(
    [property: JsonPropertyName("public-only")] bool? PublicOnly = null,
    [property: JsonPropertyName("merge-ref")] bool? MergeRef = null);

/// <summary>An entry of <c>GET /api/user/forges</c>.</summary>
/// <param name="ForgeId">The account's forge.</param>
/// <param name="Login">The account's login on the forge.</param>
/// <param name="Primary">
/// Whether the user was created from this account. A primary account cannot be disconnected.
/// </param>
/// <param name="Connected">False once the forge has revoked the server's access, until the next sign-in.</param>
/// <param name="Synced">When the account's permissions were last read, in Unix seconds.</param>
public sealed record ForgeAccountInfo(long ForgeId, string Login, bool Primary, bool Connected, long Synced);

/// <summary>The health of the connection between the server and a repository's forge.</summary>
/// <param name="Login">The forge user whose token the server uses; empty if there is none.</param>
/// <param name="WaitingEvents">The number of stored webhooks whose pipelines have not started yet.</param>
/// <param name="EventsError">Why processing the last webhook failed; empty if it succeeded.</param>
/// <param name="WaitingStatuses">The number of commit statuses that the forge has not accepted yet.</param>
/// <param name="StatusesError">Why sending the last status failed; empty if it succeeded.</param>
public sealed record ForgeLinkInfo(
    string Login,
    long WaitingEvents,
    string EventsError,
    long WaitingStatuses,
    string StatusesError);

[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(List<ForgeInfo>))]
[JsonSerializable(typeof(List<ForgeAccountInfo>))]
[JsonSerializable(typeof(ForgeSettings))]
[JsonSerializable(typeof(ForgeLinkInfo))]
internal sealed partial class ForgeJson : JsonSerializerContext;
