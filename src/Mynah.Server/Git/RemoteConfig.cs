using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Mynah.Server.Directory.Access;

namespace Mynah.Server.Git;

/// <summary>A remote's validated settings.</summary>
internal sealed record RemoteConfig(GitUrl Url, GitAccess Access, int PollSeconds, bool IsVouchedFor)
{
    private const int DefaultPollSeconds = 60;
    private const int MinPollSeconds = 10;
    private const int MaxPollSeconds = 24 * 60 * 60;
    private const int MaxPasswordLength = 4096;
    private const int MaxKeyLength = 64 * 1024;

    /// <summary>Applies the caller's settings over the stored ones, and validates the result.</summary>
    public static RemoteConfig Read(RemoteSettings settings, Caller caller, RemoteConfig? before)
    {
        var url = ReadUrl(settings.CloneUrl) ?? before?.Url ?? throw Errors.Invalid("clone_url is missing");

        // Drop the credentials if the origin changes, or an editor could send them to a server of their own.
        var kept = before?.Url.Origin == url.Origin ? before.Access : GitAccess.None;
        if (url.IsWeb && (url.User ?? url.Password) is not null)
        {
            kept = kept with { Username = url.User, Password = url.Password };
        }

        var access = new GitAccess
        {
            Username = ReadText("username", settings.Username, kept.Username, MaxPasswordLength),
            Password = ReadText("password", settings.Password, kept.Password, MaxPasswordLength),
            SshKey = ReadText("ssh_key", settings.SshKey, kept.SshKey, MaxKeyLength),
            KnownHosts = ReadText("known_hosts", settings.KnownHosts, kept.KnownHosts, MaxKeyLength),
            Certificates = ReadText("ca_certificate", settings.CaCertificate, kept.Certificates, MaxKeyLength),
        };
        Check(url, access);

        var isVouchedFor = before?.Url.ToString() == url.ToString() && before.IsVouchedFor;
        return new RemoteConfig(
            url,
            access,
            ReadInterval(settings.PollSeconds, caller) ?? before?.PollSeconds ?? DefaultPollSeconds,
            isVouchedFor || (caller.IsAdmin && settings.CloneUrl is not null));
    }

    private static GitUrl? ReadUrl(string? text)
    {
        try
        {
            return text is null ? null : GitUrl.Parse(text.Trim());
        }
        catch (GitException error)
        {
            throw Errors.Invalid($"clone_url: {error.Message}");
        }
    }

    private static int? ReadInterval(int? seconds, Caller caller)
    {
        var least = caller.IsAdmin ? 1 : MinPollSeconds;
        return seconds is null or 0 || (seconds >= least && seconds <= MaxPollSeconds)
            ? seconds
            : throw Errors.Invalid($"poll_seconds must be 0, or from {least} to {MaxPollSeconds}");
    }

    private static string? ReadText(string name, string? given, string? kept, int limit) => given switch
    {
        null => kept,
        "" => null,
        _ when given.Length > limit => throw Errors.Invalid($"{name} is longer than {limit} characters"),
        _ => given,
    };

    private static void Check(GitUrl url, GitAccess access)
    {
        var problem = (url, access) switch
        {
            ({ Scheme: "ssh" }, { SshKey: null }) => "an SSH address needs ssh_key",
            ({ IsWeb: false }, { Authorization: not null }) => "username and password are for an http or https address",
            ({ Scheme: not "ssh" }, { SshKey: not null }) => "ssh_key is for an SSH address",
            (_, { SshKey: { } key }) when !key.Contains("PRIVATE KEY-----") =>
                "ssh_key must be a private key, from its -----BEGIN line to its -----END line",
            (_, { Certificates: { } pem }) when !HasCertificate(pem) => "ca_certificate must be certificates in PEM",
            _ => null,
        };
        if (problem is not null)
        {
            throw Errors.Invalid(problem);
        }
    }

    public static bool HasCertificate(string pem)
    {
        try
        {
            var certificates = new X509Certificate2Collection();
            certificates.ImportFromPem(pem);
            return certificates.Count > 0 && !pem.Contains("PRIVATE KEY");
        }
        catch (CryptographicException)
        {
            return false;
        }
    }
}
