using System.Buffers.Text;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Protocols;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;
using Microsoft.IdentityModel.Tokens;

namespace Mynah.Server.Tests.Dispatch.Identity;

/// <summary>A service that knows only the issuer's address, and checks tokens with Microsoft's library.</summary>
internal sealed class RelyingParty(string issuer)
{
    public Task<OpenIdConnectConfiguration> DiscoverAsync() => OpenIdConnectConfigurationRetriever.GetAsync(
        $"{issuer}/.well-known/openid-configuration",
        new HttpDocumentRetriever(ApiCaller.Http) { RequireHttps = false },
        CancellationToken.None);

    /// <summary>The claims; null if the token is refused.</summary>
    public async Task<JsonObject?> CheckAsync(string token, string audience = "cloud")
    {
        var known = await DiscoverAsync();
        Assert.Equal(issuer, known.Issuer);
        var result = await new JsonWebTokenHandler().ValidateTokenAsync(token, new TokenValidationParameters
        {
            ValidIssuer = issuer,
            ValidAudience = audience,
            IssuerSigningKeys = known.SigningKeys,
            ValidAlgorithms = known.IdTokenSigningAlgValuesSupported,
            TryAllIssuerSigningKeys = false,

            // A test may have set the server's clock forward.
            ClockSkew = TimeSpan.FromDays(1),
        });
        var claims = JsonNode.Parse(Base64Url.DecodeFromChars(token.Split('.')[1]))!.AsObject();
        Assert.Empty(claims.Select(claim => claim.Key).Except(known.ClaimsSupported));
        return result.IsValid ? claims : null;
    }
}
