using System.Text.Json.Serialization;

namespace Mynah.Protocol.Api;

/// <summary>Where a repository is mirrored from. A member that is missing stays as it is; "" removes one.</summary>
public sealed record RemoteSettings
{
    /// <summary>Credentials in it are moved to <see cref="Username"/> and <see cref="Password"/>.</summary>
    public string? CloneUrl { get; init; }

    /// <summary>0 to fetch only when the hook is called.</summary>
    public int? PollSeconds { get; init; }

    public string? Username { get; init; }

    public string? Password { get; init; }

    /// <summary>A private key without a passphrase.</summary>
    public string? SshKey { get; init; }

    /// <summary>Lines as in <c>known_hosts</c>. Without any, the key that the host first shows is kept.</summary>
    public string? KnownHosts { get; init; }

    /// <summary>In PEM, for a host that the machine's own authorities do not vouch for.</summary>
    public string? CaCertificate { get; init; }

    /// <summary>Ends the hook's URL, and makes another.</summary>
    public bool? RenewHook { get; init; }

    /// <summary>Without its credentials.</summary>
    public override string ToString() => nameof(RemoteSettings);
}

public sealed record RemoteInfo
{
    public required string CloneUrl { get; init; }

    public required int PollSeconds { get; init; }

    public required bool HasPassword { get; init; }

    public required bool HasSshKey { get; init; }

    public required string KnownHosts { get; init; }

    public required string CaCertificate { get; init; }

    /// <summary>A POST to it makes the server fetch. That is all that its token allows.</summary>
    public required string HookUrl { get; init; }

    /// <summary>When the mirror was last known to be up to date, in seconds since 1970; 0 for never.</summary>
    public required long LastFetched { get; init; }

    /// <summary>Why the last fetch failed; empty if it did not.</summary>
    public required string LastError { get; init; }
}

/// <summary>A repository whose pipelines may clone another.</summary>
public sealed record ReaderInfo(long Id, string FullName);

[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(RemoteSettings))]
[JsonSerializable(typeof(RemoteInfo))]
[JsonSerializable(typeof(List<ReaderInfo>))]
internal sealed partial class SourceJson : JsonSerializerContext;
