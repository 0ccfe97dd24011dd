using System.Collections.ObjectModel;
using System.Net;
using Mynah.Pipelines.Planning;

namespace Mynah.Server.Platform.Options;

/// <summary>How a server is set up.</summary>
public sealed record ServerOptions : StorageOptions
{
    public required string DataFolder { get; init; }

    /// <summary>Port 0 takes any that is free.</summary>
    public IPEndPoint Listen { get; init; } = new(IPAddress.Loopback, 8000);

    /// <summary>A second port, which serves only what agents need; null for none.</summary>
    public IPEndPoint? AgentListen { get; init; }

    /// <summary>The address that users reach it at; null for where it listens.</summary>
    public Uri? PublicUrl { get; init; }

    /// <summary>The proxies whose <c>X-Forwarded-For</c> and <c>X-Forwarded-Proto</c> are believed.</summary>
    public IReadOnlyList<IPNetwork> TrustedProxies { get; init; } = [];

    public string? AdminToken { get; init; }

    public string? AgentSecret { get; init; }

    /// <summary>32 bytes; null for a key file in the data folder.</summary>
    public byte[]? EncryptionKey { get; init; }

    /// <summary>Earlier keys. What they sealed is sealed anew at the start.</summary>
    public IReadOnlyList<byte[]> OldEncryptionKeys { get; init; } = [];

    /// <summary>Given to every pipeline.</summary>
    public IReadOnlyDictionary<string, string> Environment { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>Which plugins run privileged, and how large a matrix may be. Trust is each repository's.</summary>
    public Policy Policy { get; init; } = new();

    /// <summary>The plugin images that get any repository's git credentials without trust.</summary>
    public IReadOnlyList<string> TrustedClonePlugins { get; init; } =
        ["docker.io/woodpeckerci/plugin-git", "quay.io/woodpeckerci/plugin-git"];

    /// <summary>Whether trusted steps get git credentials in public repositories too.</summary>
    public bool AuthenticatesPublicRepositories { get; init; }

    /// <summary>How long an agent may be silent before its workflows are given up.</summary>
    public TimeSpan Lease { get; init; } = TimeSpan.FromSeconds(45);

    /// <summary>Whether only administrators may register an organisation's agents.</summary>
    public bool DisableUserAgentRegistration { get; init; }

    /// <summary>For each workflow of a new repository.</summary>
    public TimeSpan DefaultTimeout { get; init; } = TimeSpan.FromMinutes(60);

    /// <summary>The most that a repository's own administrators may set.</summary>
    public TimeSpan MaxTimeout { get; init; } = TimeSpan.FromMinutes(120);

    public long MaxLogBytes { get; init; } = 1L << 30;

    public long MaxPushBytes { get; init; } = 2L << 30;

    /// <summary>For one fetch of a mirror or a clone.</summary>
    public long MaxFetchBytes { get; init; } = 10L << 30;

    /// <summary>For one fetch of a mirror or a clone.</summary>
    public TimeSpan FetchTimeout { get; init; } = TimeSpan.FromMinutes(30);

    /// <summary>Hosts off the public internet that anybody's git URLs may name.</summary>
    public IReadOnlyList<string> GitHosts { get; init; } = [];

    /// <summary>For one cache or one set of artifacts, compressed.</summary>
    public long MaxArchiveBytes { get; init; } = 10L << 30;

    public ForgeOptions Forges { get; init; } = new();

    public RetentionOptions Retention { get; init; } = new();

    /// <summary>Opens <c>/metrics</c>, which is not served without one.</summary>
    public string? PrometheusToken { get; init; }

    public LogLevel LogLevel { get; init; } = LogLevel.Information;

    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>Takes each line of the server's own log.</summary>
    public Action<string> Log { get; init; } = _ => { };

    /// <summary>Leaves out the tokens.</summary>
    public override string ToString() => $"the server of {DataFolder}";
}
