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

    public override string ToString() => "credentials";
}
