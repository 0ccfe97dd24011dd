using System.Buffers.Text;
using System.Security.Cryptography;
using Microsoft.AspNetCore.WebUtilities;
using Mynah.Server.Directory.ForgeAccounts;
using Mynah.Server.Forges.Calls;

namespace Mynah.Server.Forges.Users;

/// <param name="Access">The token that is sent with each call.</param>
/// <param name="Refresh">The single-use refresh token; empty if the access token does not expire.</param>
/// <param name="RenewAt">When to renew the tokens, in milliseconds since 1970; null for never.</param>
internal sealed record OAuthTokens(string Access, string Refresh, long? RenewAt)
{
    public const string Purpose = "forge tokens";

    public override string ToString() => "tokens";
}

/// <summary>The authorization code flow, with PKCE. A forge that is too old to know PKCE ignores it.</summary>
internal sealed class OAuth(ForgeHttp http, Sealer sealer, Site site)
{
    // Tokens are renewed this early, so that a token given to git or an agent stays valid while it is used.
    private const long MarginSeconds = 10 * 60;
    private const long MaxLifeSeconds = 366 * 24 * 60 * 60;

    private string Callback => $"{site.Url}/authorize";

    public string AuthorizeUrl(Forge forge, string state, string verifier)
    {
        var endpoints = forge.Driver.EndpointsOf(forge);
        var query = new Dictionary<string, string?>
        {
            ["client_id"] = forge.Client,
            ["redirect_uri"] = Callback,
            ["response_type"] = "code",
            ["scope"] = endpoints.Scope is [_, ..] scope ? scope : null,
            ["state"] = state,
            ["code_challenge"] = Base64Url.EncodeToString(SHA256.HashData(Encoding.ASCII.GetBytes(verifier))),
            ["code_challenge_method"] = "S256",
        };
        return QueryHelpers.AddQueryString(forge.PublicUrl + endpoints.Authorize, query);
    }

    public Task<OAuthTokens> ExchangeAsync(Forge forge, string code, string verifier) =>
        AskAsync(forge, new() { ["grant_type"] = "authorization_code", ["code"] = code, ["code_verifier"] = verifier });

    /// <exception cref="ForgeException">With <see cref="ForgeFault.SignedOut"/> if the grant has ended.</exception>
    public async Task<OAuthTokens> RefreshAsync(Forge forge, OAuthTokens old)
    {
        var tokens = await AskAsync(forge, new() { ["grant_type"] = "refresh_token", ["refresh_token"] = old.Refresh });
        return tokens.Refresh.Length > 0 ? tokens : tokens with { Refresh = old.Refresh };
    }

    public byte[] Seal(OAuthTokens tokens) =>
        sealer.Seal(StoredJson.Write(tokens, ForgesJson.Types), OAuthTokens.Purpose);

    public OAuthTokens Open(byte[] box) =>
        StoredJson.Read<OAuthTokens>(sealer.Open(box, OAuthTokens.Purpose), ForgesJson.Types);

    /// <summary>
    /// The request is never cancelled, or the forge could consume the grant while its response is lost.
    /// </summary>
    private async Task<OAuthTokens> AskAsync(Forge forge, Dictionary<string, string> form)
    {
        form["client_id"] = forge.Client;
        form["client_secret"] = sealer.Open(forge.SealedSecret, Forge.SecretPurpose);
        form["redirect_uri"] = Callback;
        using var request = new HttpRequestMessage(HttpMethod.Post, forge.Url + forge.Driver.EndpointsOf(forge).Token);
        request.Content = new FormUrlEncodedContent(form);
        var reply = await http.SendAsync(forge, request, CancellationToken.None);
        if (reply.Body["access_token"].Text is not [_, ..] access || access.Any(char.IsControl))
        {
            throw reply.Fail(HasEnded(reply.Body) ? ForgeFault.SignedOut : ForgeFault.Unavailable);
        }

        var life = Math.Min(reply.Body["expires_in"].Number, MaxLifeSeconds);
        var refresh = reply.Body["refresh_token"].Text;
        var renewAt = reply.Time.AddSeconds(Math.Max(life - Math.Min(MarginSeconds, life / 2), 0));
        return new OAuthTokens(
            access,
            refresh,
            life > 0 && refresh.Length > 0 ? renewAt.ToUnixTimeMilliseconds() : null);
    }

    /// <summary>Whether the grant has ended. False for a wrong client secret, which must not sign users out.</summary>
    private static bool HasEnded(Payload refusal) => refusal["error"].Text switch
    {
        "invalid_grant" or "bad_refresh_token" => true,

        // Gitea uses this code for both an ended grant and a wrong client secret.
        "unauthorized_client" => refusal["error_description"].Text.Contains("token"),
        _ => false,
    };
}
