namespace Mynah.Protocol.Agents;

/// <summary>Where the commit is fetched from, and which other hosts the clone may access.</summary>
public sealed class JobSource
{
    /// <summary>The key of this repository's git mirrors on the agent. Repositories never share a mirror.</summary>
    public required string Mirror { get; init; }

    /// <summary>
    /// The server's public URL. The agent fetches URLs under it through its own address for the server.
    /// </summary>
    public string Site { get; init; } = "";

    /// <summary>The absolute URL path of the server's copy of the repository. The lease authorizes the fetch.</summary>
    public required string Url { get; init; }

    /// <summary>The checkout's origin URL: the server's copy, or the repository that the server mirrors.</summary>
    public required string Origin { get; init; }

    public required string Commit { get; init; }

    public required string Ref { get; init; }

    /// <summary>
    /// The commit is untrusted, so the credentials must not be used for other repositories on their host.
    /// </summary>
    public bool IsFork { get; init; }

    /// <summary>
    /// The commit is a snapshot of a work tree, so its submodules and LFS files may not have been pushed.
    /// </summary>
    public bool IsSnapshot { get; init; }

    /// <summary>This and the next four members apply only to the host of <see cref="Origin"/>.</summary>
    public string? Username { get; init; }

    public string? Password { get; init; }

    public string? SshKey { get; init; }

    public string? KnownHosts { get; init; }

    public string? Certificates { get; init; }

    /// <summary>Whether TLS verification is off for the origin's host.</summary>
    public bool SkipsVerification { get; init; }

    /// <summary>
    /// The only repositories that the credentials may be used for; null for every repository on their host.
    /// </summary>
    public IReadOnlyList<string>? CredentialsAreFor { get; init; }

    /// <summary>Whether URLs in the config may name any private host.</summary>
    public bool ReachesAnyHost { get; init; }

    /// <summary>The private hosts that URLs may name if <see cref="ReachesAnyHost"/> is false.</summary>
    public IReadOnlyList<string> PrivateHosts { get; init; } = [];

    public long MaxFetchBytes { get; init; } = 10L << 30;

    public TimeSpan FetchTimeout { get; init; } = TimeSpan.FromMinutes(30);
}
