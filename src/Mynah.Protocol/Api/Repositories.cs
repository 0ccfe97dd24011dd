using System.Text.Json.Serialization;

namespace Mynah.Protocol.Api;

/// <summary>Who may read, in addition to members. Stored and sent as the lower-case name.</summary>
[JsonConverter(typeof(LowerCaseNames<Visibility>))]
public enum Visibility
{
    Private,

    /// <summary>Every user who has signed in.</summary>
    Internal,
    Public,
}

/// <summary>What a member may do. Each role includes the roles before it.</summary>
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

    /// <summary>Hosted on a forge, which sends webhooks and receives commit statuses.</summary>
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

    /// <summary>0 if the repository is not on a forge.</summary>
    public long ForgeId { get; init; }

    /// <summary>The repository's id on its forge, or else its id on this server.</summary>
    public required string ForgeRemoteId { get; init; }

    public required long OrgId { get; init; }

    /// <summary>The repository's direct parent group, which is usually the organisation.</summary>
    public required long GroupId { get; init; }

    /// <summary>The path of the parent group.</summary>
    public required string Owner { get; init; }

    public required string Name { get; init; }

    public required string FullName { get; init; }

    public required SourceKind Source { get; init; }

    public required string ForgeUrl { get; init; }

    public required string CloneUrl { get; init; }

    public required string CloneUrlSsh { get; init; }

    public required string DefaultBranch { get; init; }

    public required Visibility Visibility { get; init; }

    /// <summary>The lowest visibility among the repository and its groups. Omitted in lists.</summary>
    public Visibility? EffectiveVisibility { get; init; }

    public required bool Private { get; init; }

    public required bool Active { get; init; }

    public required TrustFlags Trusted { get; init; }

    /// <summary>The limit for each workflow, in minutes.</summary>
    public required long Timeout { get; init; }

    public required string ConfigFile { get; init; }

    public required bool AllowPr { get; init; }

    public required bool AllowDeploy { get; init; }

    public required IReadOnlyList<string> CancelPreviousPipelineEvents { get; init; }

    /// <summary>commas or json.</summary>
    public required string PluginSettings { get; init; }

    /// <summary>Whether pull requests from forks get the repository's secrets and variables.</summary>
    public required bool SecretsForForks { get; init; }

    /// <summary>Which pipelines from a forge wait for approval.</summary>
    public required ApprovalMode RequireApproval { get; init; }

    /// <summary>The users whose pipelines never need approval.</summary>
    public required IReadOnlyList<string> ApprovalAllowedUsers { get; init; }

    /// <summary>The plugin images that get the repository's git credentials without trust.</summary>
    public IReadOnlyList<string>? NetrcTrusted { get; init; }

    /// <summary>Only in lists.</summary>
    public PipelineInfo? LastPipeline { get; init; }

    /// <summary>Only in lists: the last few pipelines, newest first.</summary>
    public IReadOnlyList<PipelineResult>? RecentResults { get; init; }
}

public sealed record TrustFlags(bool Network, bool Volumes, bool Security);

/// <summary>For <c>POST /api/repos</c>.</summary>
/// <param name="FullName">The group's path and the repository's name.</param>
/// <param name="Visibility">Defaults to private.</param>
/// <param name="CloneUrl">A git URL to mirror. Without a URL, the server hosts the repository.</param>
/// <param name="Remote">The credentials and settings for the URL. The server tests them immediately.</param>
/// <param name="CreateGroups">
/// Whether to create missing groups in the path. If false, a missing group is an error.
/// </param>
public sealed record NewRepository(
    string? FullName = null,
    Visibility? Visibility = null,
    string? CloneUrl = null,
    RemoteSettings? Remote = null,
    bool? CreateGroups = null);

/// <summary>For <c>PATCH /api/repos/{repo_id}</c>. Omitted members stay unchanged.</summary>
public sealed record RepositoryPatch
{
    public string? ConfigFile { get; init; }

    public string? DefaultBranch { get; init; }

    /// <summary>If true, the new default branch must exist, unless the repository has no branches.</summary>
    public bool? VerifyDefaultBranch { get; init; }

    /// <summary>In minutes. Only administrators may exceed the server's maximum.</summary>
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

    /// <summary>
    /// On a forge, only the user whose token the repository uses, or a server administrator, may add an image.
    /// </summary>
    public IReadOnlyList<string>? NetrcTrusted { get; init; }

    /// <summary>This and the next two members exist for Woodpecker compatibility. They must be empty.</summary>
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
