using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Mynah.Pipelines.Plans;
using Mynah.Server.Secrets.Levels;

namespace Mynah.Server.Secrets.Vaults;

/// <summary>Validates a request and applies it to an integration.</summary>
internal sealed class IntegrationEditor(Sealer sealer)
{
    private const int MaxAddressLength = 1024;
    private const int MaxCertificateLength = 64 * 1024;

    /// <param name="old">Null for a new integration.</param>
    /// <param name="input">What to set.</param>
    public Integration Apply(Integration? old, IntegrationInput input)
    {
        var before = old ?? new Integration();
        var integration = before with
        {
            Name = CheckName(input.Name ?? before.Name),
            Address = CheckAddress(input.Address ?? before.Address),
            VaultNamespace = (input.Namespace ?? before.VaultNamespace) is [_, ..] space
                ? VaultPlace.ParsePath(space).OrRefuse("namespace")
                : "",
            Mount = VaultPlace.ParsePath(input.Mount ?? before.Mount).OrRefuse("mount"),
            AuthMount = VaultPlace.ParsePath(input.AuthMount ?? before.AuthMount).OrRefuse("auth_mount"),
            CaCertificate = CheckCertificates(input.CaCertificate ?? before.CaCertificate),
        };

        // A new address drops the credentials, or a stolen admin token could have them sent anywhere.
        var kept = old?.Address == integration.Address ? old.Open(sealer) : new VaultLogin();
        return integration.Holding(LoginOf(input, kept), sealer);
    }

    private static VaultLogin LoginOf(IntegrationInput input, VaultLogin kept)
    {
        var (token, role, secret) = (
            CheckCredential(input.Token, "token"),
            CheckCredential(input.RoleId, "role_id"),
            CheckCredential(input.SecretId, "secret_id"));
        var login = (token, role, secret) switch
        {
            (null, null, null) => kept,
            (_, null, null) => new VaultLogin { Token = token },
            (null, _, _) => new VaultLogin { RoleId = role ?? kept.RoleId, SecretId = secret ?? kept.SecretId },
            _ => null,
        };
        return login is { Token: not null } or { RoleId: not null, SecretId: not null }
            ? login
            : throw Errors.Unprocessable(
                "a new integration, or a new address, needs either \"token\" or both \"role_id\" and \"secret_id\"");
    }

    private static string? CheckCredential(string? text, string member) => text?.Trim() switch
    {
        null or "" => null,
        var trimmed when VaultClient.IsToken(trimmed) => trimmed,
        _ => throw Errors.Unprocessable($"{member}: it must be up to 8192 printable ASCII characters, without spaces"),
    };

    private static string CheckName(string name) =>
        VaultPlace.ParseIntegration(name).OrRefuse("name").All(char.IsAsciiDigit)
            ? throw Errors.Unprocessable("name: it cannot be a number, since a number means an integration's id")
            : name;

    private static string CheckAddress(string address) =>
        address.Length <= MaxAddressLength
        && Uri.TryCreate(address, UriKind.Absolute, out var url)
        && url is { Scheme: "http" or "https", UserInfo: "", Query: "", Fragment: "" }
            ? url.AbsoluteUri.TrimEnd('/')
            : throw Errors.Unprocessable("address: write an http or https URL without a user name or a query");

    /// <summary>
    /// Keeps only the certificates, since the text is shown again and may include a pasted private key.
    /// </summary>
    private static string CheckCertificates(string pem)
    {
        if (string.IsNullOrWhiteSpace(pem))
        {
            return "";
        }

        var certificates = new X509Certificate2Collection();
        try
        {
            certificates.ImportFromPem(pem.Length <= MaxCertificateLength ? pem : "");
        }
        catch (CryptographicException)
        {
            certificates.Clear();
        }

        return certificates.Count > 0
            ? certificates.ExportCertificatePems()
            : throw Errors.Unprocessable(
                $"ca_certificate: give certificates in PEM, up to {MaxCertificateLength} bytes");
    }
}
