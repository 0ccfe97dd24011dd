using System.Buffers.Text;
using System.Security.Cryptography;

namespace Mynah.Server.Dispatch.Identity;

/// <summary>A row of <c>signing_keys</c>.</summary>
internal sealed record SigningKey
{
    public const string Algorithm = "RS256";

    private const string Purpose = "identity signing key";
    private const int Bits = 2048;

    public long Id { get; init; }

    /// <summary>Encoded as base64url, like the exponent.</summary>
    public string Modulus { get; init; } = "";

    public string Exponent { get; init; } = "";

    public byte[] SealedPrivateKey { get; init; } = [];

    public long Created { get; init; }

    public long SignsFrom { get; init; }

    public static SigningKey Generate(Sealer sealer)
    {
        using var rsa = RSA.Create(Bits);
        var known = rsa.ExportParameters(includePrivateParameters: false);
        return new SigningKey
        {
            Modulus = Base64Url.EncodeToString(known.Modulus),
            Exponent = Base64Url.EncodeToString(known.Exponent),
            SealedPrivateKey = sealer.Seal(Convert.ToBase64String(rsa.ExportRSAPrivateKey()), Purpose),
        };
    }

    /// <summary>Returns the key's RFC 7638 id, which is unique even after a backup is restored.</summary>
    public string Thumbprint() => Base64Url.EncodeToString(
        SHA256.HashData(Encoding.ASCII.GetBytes($$"""{"e":"{{Exponent}}","kty":"RSA","n":"{{Modulus}}"}""")));

    public PublicKeyInfo ToPublic() => new("RSA", "sig", Algorithm, Thumbprint(), Modulus, Exponent);

    public SigningKeyInfo ToInfo() => new(Thumbprint(), Created / 1000, SignsFrom / 1000);

    /// <summary>Returns a JSON Web Token in compact form.</summary>
    public string Sign(ReadOnlySpan<byte> claims, Sealer sealer)
    {
        using var rsa = RSA.Create();
        rsa.ImportRSAPrivateKey(Convert.FromBase64String(sealer.Open(SealedPrivateKey, Purpose)), out _);
        var header = Encoding.ASCII.GetBytes($$"""{"alg":"{{Algorithm}}","typ":"JWT","kid":"{{Thumbprint()}}"}""");
        var text = $"{Base64Url.EncodeToString(header)}.{Base64Url.EncodeToString(claims)}";
        var mark = rsa.SignData(Encoding.ASCII.GetBytes(text), HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1);
        return $"{text}.{Base64Url.EncodeToString(mark)}";
    }
}
