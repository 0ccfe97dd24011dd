using System.Text.Json.Serialization;

namespace Mynah.Protocol.Api;

/// <summary>The remote that a repository mirrors. Omitted members stay unchanged, and "" clears a member.</summary>
public sealed record RemoteSettings
{
    /// <summary>Credentials in the URL are moved to <see cref="Username"/> and <see cref="Password"/>.</summary>
    public string? CloneUrl { get; init; }

    /// <summary>0 to fetch only when the hook is called.</summary>
    public int? PollSeconds { get; init; }

    public string? Username { get; init; }

    public string? Password { get; init; }

    /// <summary>A private key without a passphrase.</summary>
    public string? SshKey { get; init; }

    /// <summary>Lines as in <c>known_hosts</c>. If empty, the host's key is trusted on first use.</summary>
    public string? KnownHosts { get; init; }

    /// <summary>A PEM certificate, for a host that the system's CAs do not cover.</summary>
    public string? CaCertificate { get; init; }

    /// <summary>Revokes the hook's URL, and generates a new URL.</summary>
    public bool? RenewHook { get; init; }

    /// <summary>Overridden to hide the credentials.</summary>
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

    /// <summary>A POST to this URL makes the server fetch. The URL's token allows nothing else.</summary>
    public required string HookUrl { get; init; }

    /// <summary>When the mirror was last known to be up to date, in Unix seconds; 0 for never.</summary>
    public required long LastFetched { get; init; }

    /// <summary>Why the last fetch failed; empty if it succeeded.</summary>
    public required string LastError { get; init; }
}

/// <summary>A repository whose pipelines may clone another repository.</summary>
public sealed record ReaderInfo(long Id, string FullName);

[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(RemoteSettings))]
[JsonSerializable(typeof(RemoteInfo))]
[JsonSerializable(typeof(List<ReaderInfo>))]
internal sealed partial class SourceJson : JsonSerializerContext;
