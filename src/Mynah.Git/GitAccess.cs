using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;

namespace Mynah.Git;

/// <summary>The credentials for one git server, and the settings for verifying that server's identity.</summary>
public sealed record GitAccess
{
    public static GitAccess None { get; } = new();

    public string? Username { get; init; }

    public string? Password { get; init; }

    /// <summary>A private key without a passphrase.</summary>
    public string? SshKey { get; init; }

    /// <summary>Lines in <c>known_hosts</c> format. If null, any host key is accepted.</summary>
    public string? KnownHosts { get; init; }

    /// <summary>CA certificates in PEM format, trusted instead of the system's.</summary>
    public string? Certificates { get; init; }

    public bool SkipsVerification { get; init; }

    /// <summary>The value of the HTTP Authorization header.</summary>
    public string? Authorization => Username is null && Password is null
        ? null
        : "Basic " + Convert.ToBase64String(Encoding.UTF8.GetBytes($"{Username ?? "git"}:{Password}"));

    /// <summary>Returns the same TLS verification settings for requests that .NET sends instead of git.</summary>
    public SslClientAuthenticationOptions ToChecks()
    {
        var checks = new SslClientAuthenticationOptions
        {
            RemoteCertificateValidationCallback = (_, _, _, errors) =>
                errors == SslPolicyErrors.None || SkipsVerification,
        };
        if (Certificates is not null)
        {
            checks.CertificateChainPolicy = new X509ChainPolicy
            {
                TrustMode = X509ChainTrustMode.CustomRootTrust,
                RevocationMode = X509RevocationMode.NoCheck,
                DisableCertificateDownloads = true,
            };
            try
            {
                checks.CertificateChainPolicy.CustomTrustStore.ImportFromPem(Certificates);
            }
            catch (CryptographicException error)
            {
                throw GitException.Refusal($"the certificate cannot be read: {error.Message}");
            }
        }

        return checks;
    }

    public override string ToString() => "credentials";
}
