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

/// <summary>A forge. All but its id, type and address is for administrators only.</summary>
public sealed record ForgeInfo(long Id, ForgeType Type, string Url)
{
    /// <summary>The id of the OAuth application.</summary>
    public string? Client { get; init; }

    public string? OauthHost { get; init; }

    public bool? SkipVerify { get; init; }

    public string? CaCertificate { get; init; }

    public IReadOnlyList<string>? Orgs { get; init; }

    public ForgeExtras? AdditionalOptions { get; init; }

    /// <summary>The server's options set it up, so it is changed there.</summary>
    public bool? FromOptions { get; init; }

    /// <summary>The server's options set it up once and no longer do, so nobody signs in with it.</summary>
    public bool? Retired { get; init; }
}

/// <summary>For <c>POST /api/forges</c> and <c>PATCH /api/forges/{forge_id}</c>. What is left out stays.</summary>
public sealed record ForgeSettings
{
    public ForgeType? Type { get; init; }

    /// <summary>Where the server reaches it.</summary>
    public string? Url { get; init; }

    /// <summary>Where browsers reach it, if that is elsewhere.</summary>
    public string? OauthHost { get; init; }

    public string? Client { get; init; }

    public string? OauthClientSecret { get; init; }

    public bool? SkipVerify { get; init; }

    /// <summary>In PEM; trusted for this forge in place of the machine's authorities.</summary>
    public string? CaCertificate { get; init; }

    /// <summary>Organisations whose members may sign in, beside those that the server's options name.</summary>
    public IReadOnlyList<string>? Orgs { get; init; }

    public ForgeExtras? AdditionalOptions { get; init; }

    /// <summary>Without its secret.</summary>
    public override string ToString() => nameof(ForgeSettings);
}

/// <param name="PublicOnly">GitHub is asked for no access to private repositories.</param>
/// <param name="MergeRef">GitHub's pull requests are built merged with their target branch.</param>
public sealed record ForgeExtras(
    [property: JsonPropertyName("public-only")] bool? PublicOnly = null,
    [property: JsonPropertyName("merge-ref")] bool? MergeRef = null);

/// <summary>An entry of <c>GET /api/user/forges</c>.</summary>
/// <param name="ForgeId">Where the account is.</param>
/// <param name="Login">Its name there.</param>
/// <param name="Primary">The user was made from it, so it cannot be disconnected.</param>
/// <param name="Connected">False once the forge has revoked the server's access, until the next sign-in.</param>
/// <param name="Synced">When its permissions were last read, in seconds since 1970.</param>
public sealed record ForgeAccountInfo(long ForgeId, string Login, bool Primary, bool Connected, long Synced);

/// <summary>How the server gets on with a repository's forge.</summary>
/// <param name="Login">The forge's user in whose name it calls; empty if there is none left.</param>
/// <param name="WaitingEvents">Hooks that are stored, and whose pipelines have not started yet.</param>
/// <param name="EventsError">Why the last of them failed; empty if it did not.</param>
/// <param name="WaitingStatuses">Statuses that the forge has yet to take.</param>
/// <param name="StatusesError">Why the last of them failed; empty if it did not.</param>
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
