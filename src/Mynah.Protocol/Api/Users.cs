using System.Text.Json.Serialization;

namespace Mynah.Protocol.Api;

public sealed record UserInfo
{
    public required long Id { get; init; }

    /// <summary>The forge that the user was created from, or is expected to sign in with; 0 for none.</summary>
    public long ForgeId { get; init; }

    /// <summary>Whether the user has already signed in with that forge.</summary>
    public bool HasForgeAccount { get; init; }

    public required string ForgeRemoteId { get; init; }

    public required string Login { get; init; }

    public required string Email { get; init; }

    public required string AvatarUrl { get; init; }

    public required bool Admin { get; init; }

    /// <summary>The user's personal group.</summary>
    public required long OrgId { get; init; }
}

/// <summary>For <c>POST /api/users</c> and <c>PATCH /api/users/{login}</c>. Omitted members stay unchanged.</summary>
public sealed record UserPatch(
    string? Login = null,
    string? Email = null,
    string? AvatarUrl = null,
    bool? Admin = null)
{
    /// <summary>
    /// For a new user: the forge on which the user has this login; 0 for none. Defaults to the first forge.
    /// </summary>
    public long? ForgeId { get; init; }

    /// <summary>
    /// Like <see cref="ForgeId"/>, but also applies in an update, which ignores <see cref="ForgeId"/>.
    /// </summary>
    public long? ExpectedForgeId { get; init; }
}

/// <summary>An entry of <c>/api/user/tokens</c> or <c>/api/users/{login}/tokens</c>.</summary>
/// <param name="Id">The id for <c>DELETE …/tokens/{token_id}</c>, which revokes the token.</param>
/// <param name="Name">The token's purpose.</param>
/// <param name="Created">Unix seconds.</param>
/// <param name="Expires">Unix seconds; null for never.</param>
/// <param name="Token">Set only in the response that creates the token.</param>
public sealed record TokenInfo(long Id, string Name, long Created, long? Expires = null, string? Token = null)
{
    /// <summary>Whether this is the server's <c>MYNAH_ADMIN_TOKEN</c>, which no request can revoke.</summary>
    public bool FromOptions { get; init; }
}

/// <param name="Name">The token's purpose.</param>
/// <param name="Expires">Unix seconds; null for never.</param>
public sealed record NewToken(string? Name = null, long? Expires = null);

/// <summary>The reply of <c>POST /api/users/{login}/sign-in-link</c>.</summary>
/// <param name="Url">The link, which works once.</param>
/// <param name="Expires">Unix seconds.</param>
public sealed record SignInLink(string Url, long Expires);

/// <summary>For <c>POST /api/sign-in</c>.</summary>
/// <param name="Code">The <c>code</c> parameter of a sign-in link.</param>
public sealed record SignInRequest(string? Code = null);

public sealed record SignInReply(string Token, string Login);

/// <summary>For <c>POST /api/session</c>: an API token, or the code of a sign-in link.</summary>
public sealed record SessionRequest(string? Token = null, string? Code = null);

/// <param name="User">The session's user.</param>
/// <param name="CsrfToken">Goes into the <c>X-CSRF-Token</c> header of every request that changes something.</param>
/// <param name="ServerUrl">The server's public address, without a final slash.</param>
public sealed record SessionInfo(UserInfo User, string CsrfToken, string ServerUrl);

/// <summary>An entry of <c>GET /api/audit</c>.</summary>
/// <param name="Id">Increases with each entry.</param>
/// <param name="Time">Unix seconds.</param>
/// <param name="Actor">A user's login.</param>
/// <param name="Action">Such as <c>secret.create</c>.</param>
/// <param name="Subject">What was changed.</param>
/// <param name="Detail">The details of the change.</param>
public sealed record AuditEntry(long Id, long Time, string Actor, string Action, string Subject, string Detail);

[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(List<UserInfo>))]
[JsonSerializable(typeof(List<TokenInfo>))]
[JsonSerializable(typeof(List<AuditEntry>))]
[JsonSerializable(typeof(UserPatch))]
[JsonSerializable(typeof(NewToken))]
[JsonSerializable(typeof(SignInLink))]
[JsonSerializable(typeof(SignInRequest))]
[JsonSerializable(typeof(SignInReply))]
[JsonSerializable(typeof(SessionRequest))]
[JsonSerializable(typeof(SessionInfo))]
internal sealed partial class UserJson : JsonSerializerContext;
