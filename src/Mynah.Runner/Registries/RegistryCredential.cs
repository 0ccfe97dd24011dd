using System.Text;
using Mynah.Runner.Secrets;

namespace Mynah.Runner.Registries;

/// <summary>A user's password or, without a user, an identity token.</summary>
public sealed record RegistryCredential(string? Username, Secret Secret)
{
    /// <summary>Decodes base64 of <c>user:password</c>. Returns null for any other text.</summary>
    public static RegistryCredential? Decode(string encoded)
    {
        var bytes = new byte[encoded.Length];
        return Convert.TryFromBase64String(encoded, bytes, out var length)
            && Encoding.UTF8.GetString(bytes, 0, length).Split(':', 2) is [var user, var password]
                ? new RegistryCredential(user, new Secret(password))
                : null;
    }
}

/// <summary>Finds the credential for a registry's host, if there is one.</summary>
public delegate Task<RegistryCredential?> FindCredential(string host, CancellationToken cancel);
