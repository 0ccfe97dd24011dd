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
}

public sealed record RepositoryInfo
{
    public required long Id { get; init; }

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

    public PipelineInfo? LastPipeline { get; init; }
}

public sealed record TrustFlags(bool Network, bool Volumes, bool Security);

[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(List<RepositoryInfo>))]
internal sealed partial class RepositoryJson : JsonSerializerContext;
