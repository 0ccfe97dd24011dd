using System.Collections.ObjectModel;
using System.Net;
using Mynah.Pipelines.Planning;

namespace Mynah.Server.Platform.Options;

public sealed record ServerOptions : StorageOptions
{
    public required string DataFolder { get; init; }

    /// <summary>The address to listen on. Port 0 picks a free port.</summary>
    public IPEndPoint Listen { get; init; } = new(IPAddress.Loopback, 8000);

    /// <summary>A second port, which serves only what agents need; null for none.</summary>
    public IPEndPoint? AgentListen { get; init; }

    /// <summary>The URL that users reach the server at; null for the listening address.</summary>
    public Uri? PublicUrl { get; init; }

    /// <summary>The proxies whose <c>X-Forwarded-For</c> and <c>X-Forwarded-Proto</c> headers are trusted.</summary>
    public IReadOnlyList<IPNetwork> TrustedProxies { get; init; } = [];

    public string? AdminToken { get; init; }

    public string? AgentSecret { get; init; }

    /// <summary>A 32-byte key; null to use the key file in the data folder.</summary>
    public byte[]? EncryptionKey { get; init; }

    /// <summary>Previous keys. Values encrypted with them are re-encrypted at startup.</summary>
    public IReadOnlyList<byte[]> OldEncryptionKeys { get; init; } = [];

    /// <summary>Environment variables that every pipeline gets.</summary>
    public IReadOnlyDictionary<string, string> Environment { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>Which plugins run privileged, and how large a matrix may be. Trust is set per repository.</summary>
    public Policy Policy { get; init; } = new();

    /// <summary>The plugin images that get git credentials even in untrusted repositories.</summary>
    public IReadOnlyList<string> TrustedClonePlugins { get; init; } =
        ["docker.io/woodpeckerci/plugin-git", "quay.io/woodpeckerci/plugin-git"];

    /// <summary>Whether trusted steps get git credentials in public repositories too.</summary>
    public bool AuthenticatesPublicRepositories { get; init; }

    /// <summary>How long an agent may be silent before it loses its workflows.</summary>
    public TimeSpan Lease { get; init; } = TimeSpan.FromSeconds(45);

    /// <summary>Whether only administrators may register an organisation's agents.</summary>
    public bool DisableUserAgentRegistration { get; init; }

    /// <summary>The workflow timeout that a new repository starts with.</summary>
    public TimeSpan DefaultTimeout { get; init; } = TimeSpan.FromMinutes(60);

    /// <summary>The longest timeout that a repository's administrators may set.</summary>
    public TimeSpan MaxTimeout { get; init; } = TimeSpan.FromMinutes(120);

    public long MaxLogBytes { get; init; } = 1L << 30;

    public long MaxPushBytes { get; init; } = 2L << 30;

    /// <summary>The size limit for one fetch of a mirror or a clone.</summary>
    public long MaxFetchBytes { get; init; } = 10L << 30;

    /// <summary>The time limit for one fetch of a mirror or a clone.</summary>
    public TimeSpan FetchTimeout { get; init; } = TimeSpan.FromMinutes(30);

    /// <summary>Private-network hosts that any user's git URLs may point to.</summary>
    public IReadOnlyList<string> GitHosts { get; init; } = [];

    /// <summary>The compressed size limit for one cache or one set of artifacts.</summary>
    public long MaxArchiveBytes { get; init; } = 10L << 30;

    public ForgeOptions Forges { get; init; } = new();

    public RetentionOptions Retention { get; init; } = new();

    /// <summary>The token for <c>/metrics</c>, which is disabled if this is null.</summary>
    public string? PrometheusToken { get; init; }

    public LogLevel LogLevel { get; init; } = LogLevel.Information;

    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>Receives each line of the server's log.</summary>
    public Action<string> Log { get; init; } = _ => { };

    /// <summary>Omits the tokens, which a record would print by default.</summary>
    public override string ToString() => $"the server of {DataFolder}";
}
