namespace Mynah.Protocol.Agents;

/// <summary>Where the commit is fetched from, and what else its clone may reach.</summary>
public sealed class JobSource
{
    /// <summary>Sets the agent's mirrors for this repository apart. Repositories never share one.</summary>
    public required string Mirror { get; init; }

    /// <summary>The server as its users know it. A URL below it is fetched by the agent's own way there.</summary>
    public string Site { get; init; } = "";

    /// <summary>The path of the server's copy, from its first slash. It is fetched with the lease.</summary>
    public required string Url { get; init; }

    /// <summary>What a checkout names as its origin: the server's copy, or the repository that it mirrors.</summary>
    public required string Origin { get; init; }

    public required string Commit { get; init; }

    public required string Ref { get; init; }

    /// <summary>The commit is a stranger's, so the credentials serve for no other repository of their host.</summary>
    public bool IsFork { get; init; }

    /// <summary>The commit is of a work tree, whose submodules and large files may not have been pushed.</summary>
    public bool IsSnapshot { get; init; }

    /// <summary>This and the four after it are for the host of <see cref="Origin"/>, and for no other.</summary>
    public string? Username { get; init; }

    public string? Password { get; init; }

    public string? SshKey { get; init; }

    public string? KnownHosts { get; init; }

    public string? Certificates { get; init; }

    /// <summary>Whether the certificate of that host goes unchecked.</summary>
    public bool SkipsVerification { get; init; }

    /// <summary>The only repositories that the credentials may be used for; null for all of their host.</summary>
    public IReadOnlyList<string>? CredentialsAreFor { get; init; }

    /// <summary>Whether the config's URLs may name any host that is not on the public internet.</summary>
    public bool ReachesAnyHost { get; init; }

    /// <summary>Those that they may name otherwise.</summary>
    public IReadOnlyList<string> PrivateHosts { get; init; } = [];

    public long MaxFetchBytes { get; init; } = 10L << 30;

    public TimeSpan FetchTimeout { get; init; } = TimeSpan.FromMinutes(30);
}
