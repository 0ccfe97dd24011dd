using System.Text.Json.Serialization;

namespace Mynah.Protocol.Api;

/// <summary>The parts of the OpenID Connect discovery document that a service needs to verify a step's token.</summary>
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

/// <summary>A published key for identity tokens. Times are Unix seconds.</summary>
/// <param name="KeyId">The key's <c>kid</c>.</param>
/// <param name="Created">When the key was first published.</param>
/// <param name="SignsFrom">When the key starts signing. It signs until a newer key starts.</param>
public sealed record SigningKeyInfo(string KeyId, long Created, long SignsFrom);

[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(OpenIdConfiguration))]
[JsonSerializable(typeof(PublicKeySet))]
[JsonSerializable(typeof(List<SigningKeyInfo>))]
internal sealed partial class IdentityJson : JsonSerializerContext;
