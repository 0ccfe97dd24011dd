using Mynah.Pipelines.Planning;

namespace Mynah.Server.Directory.Repositories;

/// <summary>A row of <c>repositories</c>.</summary>
internal sealed partial record Repository
{
    public long Id { get; init; }

    public long GroupId { get; init; }

    public long OrgId { get; init; }

    /// <summary>The group's path and the repository's name, such as <c>acme/shop/api</c>.</summary>
    public string FullName { get; init; } = "";

    public SourceKind Source { get; init; }

    /// <summary>Where a mirror is fetched from. The URL holds no credentials.</summary>
    public string RemoteUrl { get; init; } = "";

    public string DefaultBranch { get; init; } = "";

    public Visibility Visibility { get; init; }

    /// <summary>An inactive repository keeps its history, and starts no pipelines.</summary>
    public bool IsActive { get; init; }

    public Trust Trust { get; init; }

    public long TimeoutMinutes { get; init; }

    /// <summary>The pipeline file, or a folder ending in a slash; empty for the default locations.</summary>
    public string ConfigFile { get; init; } = "";

    public bool AllowPr { get; init; }

    public bool AllowDeploy { get; init; }

    /// <summary>Comma-separated events whose pipelines cancel earlier pipelines of the same ref.</summary>
    public string CancelEvents { get; init; } = "";

    public SettingsFormat PluginSettings { get; init; }

    /// <summary>Whether pull requests from forks get the repository's secrets and variables.</summary>
    public bool SecretsForForks { get; init; }

    /// <summary>Which pipelines from a forge wait for approval.</summary>
    public ApprovalMode RequireApproval { get; init; }

    /// <summary>Comma-separated logins whose pipelines need no approval.</summary>
    public string ApprovalAllowedUsers { get; init; } = "";

    /// <summary>Comma-separated plugin images that get git credentials even if the repository is untrusted.</summary>
    public string NetrcTrusted { get; init; } = "";

    /// <summary>Null unless the repository is on a forge. The next five properties come from that forge.</summary>
    public long? ForgeId { get; init; }

    public string ForgeRemoteId { get; init; } = "";

    /// <summary>The name on the forge. It differs from <see cref="FullName"/> if that name was taken here.</summary>
    public string ForgeName { get; init; } = "";

    public string ForgeUrl { get; init; } = "";

    public string SshUrl { get; init; } = "";

    public bool IsPrivateOnForge { get; init; }

    public long LastNumber { get; init; }

    public string Owner => FullName[..FullName.LastIndexOf('/')];

    public string Name => FullName[(FullName.LastIndexOf('/') + 1)..];

    public IReadOnlyList<string> CancellingEvents => CancelEvents.Split(',', StringSplitOptions.RemoveEmptyEntries);

    public IReadOnlyList<string> TrustedClonePlugins => NetrcTrusted.Split(',', StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Whether the server holds only a mirror of the repository, which accepts no pushes.</summary>
    public bool IsMirror => Source is SourceKind.Remote or SourceKind.Forge;

    public string CloneUrl(Site site) => IsMirror ? RemoteUrl : site.GitUrl(FullName);

    /// <summary>The server's policy, with this repository's settings.</summary>
    public Policy PolicyUnder(ServerOptions options) => options.Policy with
    {
        Trust = Trust,
        PluginSettings = PluginSettings,
        TrustedClonePlugins = [.. options.TrustedClonePlugins, .. TrustedClonePlugins],
        IsHosted = Source == SourceKind.Hosted,
    };

    public RepositoryInfo ToInfo(Site site) => new()
    {
        Id = Id,
        ForgeId = ForgeId ?? 0,
        ForgeRemoteId = ForgeId is null ? $"{Id}" : ForgeRemoteId,
        OrgId = OrgId,
        GroupId = GroupId,
        Owner = Owner,
        Name = Name,
        FullName = FullName,
        Source = Source,
        ForgeUrl = ForgeId is null ? site.RepositoryUrl(Id) : ForgeUrl,
        CloneUrl = CloneUrl(site),
        CloneUrlSsh = SshUrl,
        DefaultBranch = DefaultBranch,
        Visibility = Visibility,
        Private = Visibility != Visibility.Public,
        Active = IsActive,
        Trusted = new TrustFlags(
            Trust.HasFlag(Trust.Network),
            Trust.HasFlag(Trust.Volumes),
            Trust.HasFlag(Trust.Security)),
        Timeout = TimeoutMinutes,
        ConfigFile = ConfigFile,
        AllowPr = AllowPr,
        AllowDeploy = AllowDeploy,
        CancelPreviousPipelineEvents = CancellingEvents,
        PluginSettings = PluginSettings.ToString().ToLowerInvariant(),
        SecretsForForks = SecretsForForks,
        NetrcTrusted = TrustedClonePlugins,
        RequireApproval = RequireApproval,
        ApprovalAllowedUsers = ApprovalAllowedUsers.Split(',', StringSplitOptions.RemoveEmptyEntries),
    };
}
