using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;

namespace Mynah.Server.Access;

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

    /// <summary>A bearer token, or the password of basic authentication, which is what git sends.</summary>
    public static string? Of(HttpRequest request) => request.Headers.Authorization.ToString().Split(' ', 2) switch
    {
        [var scheme, var token] when scheme.Equals("Bearer", StringComparison.OrdinalIgnoreCase) => token.Trim(),
        [var scheme, var encoded] when scheme.Equals("Basic", StringComparison.OrdinalIgnoreCase) => Password(encoded),
        _ => null,
    };

    /// <summary>With no password, the user's name is the token.</summary>
    private static string? Password(string encoded)
    {
        var bytes = new byte[encoded.Length];
        return Convert.TryFromBase64String(encoded, bytes, out var length)
            ? Encoding.UTF8.GetString(bytes, 0, length).Split(':', 2).LastOrDefault(part => part.Length > 0)
            : null;
    }
}
