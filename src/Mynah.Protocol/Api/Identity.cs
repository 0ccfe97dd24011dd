using System.Text.Json.Serialization;

namespace Mynah.Protocol.Api;

/// <summary>The OpenID Connect discovery document, as far as a service needs it to check a step's token.</summary>
public sealed record OpenIdConfiguration(
    string Issuer,
    string JwksUri,
    IReadOnlyList<string> ResponseTypesSupported,
    IReadOnlyList<string> SubjectTypesSupported,
    IReadOnlyList<string> IdTokenSigningAlgValuesSupported,
    IReadOnlyList<string> ScopesSupported,
    IReadOnlyList<string> ClaimsSupported);

public sealed record PublicKeySet(IReadOnlyList<PublicKeyInfo> Keys);

/// <summary>A JSON Web Key (RFC 7517).</summary>
public sealed record PublicKeyInfo(string Kty, string Use, string Alg, string Kid, string N, string E);

/// <summary>A published key for identity tokens. Times are seconds since 1970.</summary>
/// <param name="KeyId">Its <c>kid</c>.</param>
/// <param name="Created">When it was first published.</param>
/// <param name="SignsFrom">It signs from then until a newer one does.</param>
public sealed record SigningKeyInfo(string KeyId, long Created, long SignsFrom);

[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(OpenIdConfiguration))]
[JsonSerializable(typeof(PublicKeySet))]
[JsonSerializable(typeof(List<SigningKeyInfo>))]
internal sealed partial class IdentityJson : JsonSerializerContext;
