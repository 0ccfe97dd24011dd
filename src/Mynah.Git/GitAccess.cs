using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;

namespace Mynah.Git;

/// <summary>How to prove oneself to one server, and how to check that it is that server.</summary>
public sealed record GitAccess
{
    public static GitAccess None { get; } = new();

    public string? Username { get; init; }

    public string? Password { get; init; }

    /// <summary>A private key without a passphrase.</summary>
    public string? SshKey { get; init; }

    /// <summary>Lines as in <c>known_hosts</c>. Without any, whichever key the host shows is taken.</summary>
    public string? KnownHosts { get; init; }

    /// <summary>In PEM; trusted in place of the machine's authorities.</summary>
    public string? Certificates { get; init; }

    public bool SkipsVerification { get; init; }

    /// <summary>The value of HTTP's header.</summary>
    public string? Authorization => Username is null && Password is null
        ? null
        : "Basic " + Convert.ToBase64String(Encoding.UTF8.GetBytes($"{Username ?? "git"}:{Password}"));

    /// <summary>The same checks of a server, for what is not fetched by git.</summary>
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
