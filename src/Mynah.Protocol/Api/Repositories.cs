using System.Text.Json.Serialization;

namespace Mynah.Protocol.Api;

/// <summary>Who may read, beside members. It is stored and sent by its lower-case name.</summary>
[JsonConverter(typeof(LowerCaseNames<Visibility>))]
public enum Visibility
{
    Private,

    /// <summary>Every user who has signed in.</summary>
    Internal,
    Public,
}

/// <summary>What a member may do; each role includes those before it.</summary>
[JsonConverter(typeof(LowerCaseNames<Role>))]
public enum Role
{
    None,
    Read,
    Write,
    Admin,
}

[JsonConverter(typeof(LowerCaseNames<SourceKind>))]
public enum SourceKind
{
    /// <summary>Pushed to this server.</summary>
    Hosted,

    /// <summary>Mirrored from a git URL.</summary>
    Remote,

    /// <summary>Holds one user's direct runs from one checkout.</summary>
    Direct,

    /// <summary>On a forge, which sends its events and is sent statuses.</summary>
    Forge,
}

[JsonConverter(typeof(LowerCaseNames<ApprovalMode>))]
public enum ApprovalMode
{
    None,
    Forks,
    PullRequests,
    AllEvents,
}

public sealed record RepositoryInfo
{
    public required long Id { get; init; }

    /// <summary>0 if it is on no forge.</summary>
    public long ForgeId { get; init; }

    /// <summary>Its id on its forge, or else its id here.</summary>
    public required string ForgeRemoteId { get; init; }

    public required long OrgId { get; init; }

    /// <summary>The group that it lies in directly; for most, the organisation.</summary>
    public required long GroupId { get; init; }

    /// <summary>The path of that group.</summary>
    public required string Owner { get; init; }

    public required string Name { get; init; }

    public required string FullName { get; init; }

    public required SourceKind Source { get; init; }

    public required string ForgeUrl { get; init; }

    public required string CloneUrl { get; init; }

    public required string CloneUrlSsh { get; init; }

    public required string DefaultBranch { get; init; }

    public required Visibility Visibility { get; init; }

    /// <summary>The lowest of its own visibility and its groups'. Only where one repository is read.</summary>
    public Visibility? EffectiveVisibility { get; init; }

    public required bool Private { get; init; }

    public required bool Active { get; init; }

    public required TrustFlags Trusted { get; init; }

    /// <summary>For each workflow, in minutes.</summary>
    public required long Timeout { get; init; }

    public required string ConfigFile { get; init; }

    public required bool AllowPr { get; init; }

    public required bool AllowDeploy { get; init; }

    public required IReadOnlyList<string> CancelPreviousPipelineEvents { get; init; }

    /// <summary>commas or json.</summary>
    public required string PluginSettings { get; init; }

    /// <summary>Whether pull requests from forks get its secrets and variables.</summary>
    public required bool SecretsForForks { get; init; }

    /// <summary>Which pipelines from a forge wait for approval.</summary>
    public required ApprovalMode RequireApproval { get; init; }

    /// <summary>Those whose pipelines never do.</summary>
    public required IReadOnlyList<string> ApprovalAllowedUsers { get; init; }

    /// <summary>The plugin images that get its git credentials without trust.</summary>
    public IReadOnlyList<string>? NetrcTrusted { get; init; }

    /// <summary>Only in lists.</summary>
    public PipelineInfo? LastPipeline { get; init; }

    /// <summary>Only in lists: its last few pipelines, the newest first.</summary>
    public IReadOnlyList<PipelineResult>? RecentResults { get; init; }
}

public sealed record TrustFlags(bool Network, bool Volumes, bool Security);

/// <summary>For <c>POST /api/repos</c>.</summary>
/// <param name="FullName">Its group's path and its name.</param>
/// <param name="Visibility">Private if left out.</param>
/// <param name="CloneUrl">A git URL to mirror; without one it is hosted here.</param>
/// <param name="Remote">What else is needed to read that URL, which is tried at once.</param>
/// <param name="CreateGroups">False refuses a path whose groups are missing. Otherwise they are made.</param>
public sealed record NewRepository(
    string? FullName = null,
    Visibility? Visibility = null,
    string? CloneUrl = null,
    RemoteSettings? Remote = null,
    bool? CreateGroups = null);

/// <summary>For <c>PATCH /api/repos/{repo_id}</c>. What is left out stays as it is.</summary>
public sealed record RepositoryPatch
{
    public string? ConfigFile { get; init; }

    public string? DefaultBranch { get; init; }

    /// <summary>True refuses a new default branch that the repository lacks, unless it has no branch at all.</summary>
    public bool? VerifyDefaultBranch { get; init; }

    /// <summary>In minutes. Above the server's maximum, for administrators only.</summary>
    public long? Timeout { get; init; }

    public Visibility? Visibility { get; init; }

    public bool? AllowPr { get; init; }

    public bool? AllowDeploy { get; init; }

    public IReadOnlyList<string>? CancelPreviousPipelineEvents { get; init; }

    /// <summary>For administrators only.</summary>
    public TrustPatch? Trusted { get; init; }

    /// <summary>commas or json.</summary>
    public string? PluginSettings { get; init; }

    public bool? SecretsForForks { get; init; }

    public ApprovalMode? RequireApproval { get; init; }

    public IReadOnlyList<string>? ApprovalAllowedUsers { get; init; }

    /// <summary>On a forge, only the repository's keeper or a server administrator may add an image.</summary>
    public IReadOnlyList<string>? NetrcTrusted { get; init; }

    /// <summary>Woodpecker's; refused unless it is empty, as the next two are.</summary>
    public string? ConfigExtensionEndpoint { get; init; }

    public string? RegistryExtensionEndpoint { get; init; }

    public string? SecretExtensionEndpoint { get; init; }
}

public sealed record TrustPatch(bool? Network = null, bool? Volumes = null, bool? Security = null);

/// <summary>What the caller may do in a repository.</summary>
public sealed record RepositoryPermissions(bool Pull, bool Push, bool Admin);

public sealed record PullRequestInfo(string Index, string Title);

[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(List<RepositoryInfo>))]
[JsonSerializable(typeof(List<PullRequestInfo>))]
[JsonSerializable(typeof(List<string>))]
[JsonSerializable(typeof(NewRepository))]
[JsonSerializable(typeof(RepositoryPatch))]
[JsonSerializable(typeof(RepositoryPermissions))]
internal sealed partial class RepositoryJson : JsonSerializerContext;
