using System.Buffers.Text;
using System.Security.Cryptography;

namespace Mynah.Server.Platform;

/// <summary>Random credentials, of which only a hash is stored.</summary>
internal static class Tokens
{
    /// <summary>The prefix tells people and secret scanners what it is.</summary>
    public static string New(string prefix) =>
        $"{prefix}_{Base64Url.EncodeToString(RandomNumberGenerator.GetBytes(32))}";

    public static string Hash(string token) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(token)));

    /// <summary>In constant time. Nothing equals a secret that is not set.</summary>
    public static bool AreEqual(string? given, string? expected) =>
        given is not null
        && !string.IsNullOrEmpty(expected)
        && CryptographicOperations.FixedTimeEquals(
            SHA256.HashData(Encoding.UTF8.GetBytes(given)),
            SHA256.HashData(Encoding.UTF8.GetBytes(expected)));
}
