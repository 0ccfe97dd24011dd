using System.Buffers.Text;
using System.Security.Cryptography;

namespace Mynah.Server.Platform;

/// <summary>Random credentials, of which only a hash is stored.</summary>
internal static class Tokens
{
    /// <summary>Generates a token. The prefix identifies its kind to people and secret scanners.</summary>
    public static string New(string prefix) =>
        $"{prefix}_{Base64Url.EncodeToString(RandomNumberGenerator.GetBytes(32))}";

    public static string Hash(string token) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(token)));

    /// <summary>Compares in constant time. Returns false if the expected secret is not set.</summary>
    public static bool AreEqual(string? given, string? expected) =>
        given is not null
        && !string.IsNullOrEmpty(expected)
        && CryptographicOperations.FixedTimeEquals(
            SHA256.HashData(Encoding.UTF8.GetBytes(given)),
            SHA256.HashData(Encoding.UTF8.GetBytes(expected)));
}
