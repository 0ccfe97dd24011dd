using System.Net.Security;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Docker.DotNet.X509;

namespace Mynah.Runner.Backends.Docker.Connections;

/// <summary>How a connection to an engine uses TLS.</summary>
/// <param name="Folder">May hold <c>ca.pem</c>, and <c>cert.pem</c> with <c>key.pem</c>.</param>
/// <param name="Verifies">Whether the engine's certificate is checked.</param>
internal sealed record EngineTls(string? Folder, bool Verifies)
{
    public CertificateCredentials Load()
    {
        try
        {
            var own = Find("cert.pem") is { } path ? X509Certificate2.CreateFromPemFile(path, Find("key.pem")) : null;
            X509Certificate2Collection? authorities = null;
            if (Find("ca.pem") is { } bundle)
            {
                authorities = [];
                authorities.ImportFromPemFile(bundle);
            }

            return new CertificateCredentials(own)
            {
                ServerCertificateValidationCallback = (_, certificate, chain, errors) =>
                    !Verifies || Verify(certificate as X509Certificate2, chain, errors, authorities),
            };
        }
        catch (CryptographicException error)
        {
            throw new FormatException($"the certificates in {Folder} cannot be read: {error.Message}");
        }
    }

    /// <summary>Throws if the certificate is invalid. The client library's own check ignores the host name.</summary>
    private bool Verify(
        X509Certificate2? certificate,
        X509Chain? sent,
        SslPolicyErrors errors,
        X509Certificate2Collection? authorities)
    {
        if (certificate is null || errors.HasFlag(SslPolicyErrors.RemoteCertificateNameMismatch))
        {
            throw new AuthenticationException("the engine's certificate is for another host name");
        }

        using var chain = new X509Chain();
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.ApplicationPolicy.Add(new Oid("1.3.6.1.5.5.7.3.1", "Server Authentication"));
        chain.ChainPolicy.ExtraStore.AddRange(sent?.ChainPolicy.ExtraStore ?? []);
        if (authorities is not null)
        {
            chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
            chain.ChainPolicy.CustomTrustStore.AddRange(authorities);
        }

        if (chain.Build(certificate))
        {
            return true;
        }

        var cause = chain.ChainStatus.FirstOrDefault().StatusInformation.Trim();
        var truster = Find("ca.pem") ?? "this machine";
        throw new AuthenticationException($"the engine's certificate is not trusted by {truster}: {cause}");
    }

    private string? Find(string name) =>
        Folder is not null && Path.Combine(Folder, name) is var path && File.Exists(path) ? path : null;
}
