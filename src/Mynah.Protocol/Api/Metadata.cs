using System.Text.Json.Serialization;

namespace Mynah.Protocol.Api;

/// <summary>
/// A pipeline's trigger, in Woodpecker's and Crow's download format. Users edit and replay this file, so any member may
/// be missing. Times are Unix seconds.
/// </summary>
/// <param name="Repo">The repository.</param>
/// <param name="Curr">The pipeline.</param>
/// <param name="Prev">The previous pipeline on the branch.</param>
/// <param name="Sys">The server.</param>
/// <param name="Forge">The repository's forge.</param>
public sealed record PipelineMetadata(
    MetadataRepository? Repo = null,
    MetadataPipeline? Curr = null,
    MetadataPipeline? Prev = null,
    MetadataSystem? Sys = null,
    MetadataForge? Forge = null);

public sealed record MetadataRepository
{
    public long? Id { get; init; }

    public long? OrgId { get; init; }

    public string? Owner { get; init; }

    public string? Name { get; init; }

    public string? RemoteId { get; init; }

    public string? ForgeUrl { get; init; }

    public string? CloneUrl { get; init; }

    public string? CloneUrlSsh { get; init; }

    public string? DefaultBranch { get; init; }

    public bool? Private { get; init; }

    public TrustFlags? Trusted { get; init; }
}

public sealed record MetadataPipeline
{
    public long? Number { get; init; }

    public long? Parent { get; init; }

    public int? RerunCount { get; init; }

    public long? Created { get; init; }

    public long? Started { get; init; }

    public long? Finished { get; init; }

    public string? Status { get; init; }

    public string? Event { get; init; }

    public IReadOnlyList<string?>? EventReason { get; init; }

    /// <summary>The pipeline's web page. A Mynah extension.</summary>
    public string? Url { get; init; }

    public string? ForgeUrl { get; init; }

    /// <summary>The deployment's target. <see cref="Task"/> is the deployment's task.</summary>
    public string? Target { get; init; }

    public string? Task { get; init; }

    public string? Cron { get; init; }

    /// <summary>The pull request's title, as in Crow.</summary>
    public string? Title { get; init; }

    public string? Author { get; init; }

    public string? Avatar { get; init; }

    public MetadataCommit? Commit { get; init; }

    public MetadataRelease? Release { get; init; }

    /// <summary>The variables of a manual or cron pipeline. A Mynah extension.</summary>
    public IReadOnlyDictionary<string, string?>? Variables { get; init; }
}

public sealed record MetadataCommit
{
    public string? Sha { get; init; }

    public string? Ref { get; init; }

    /// <summary>
    /// The pull request's <c>source:target</c>. Labels, Milestone and Draft also describe the pull request.
    /// </summary>
    public string? Refspec { get; init; }

    public string? Branch { get; init; }

    public string? Message { get; init; }

    public long? Timestamp { get; init; }

    public MetadataAuthor? Author { get; init; }

    public IReadOnlyList<string?>? ChangedFiles { get; init; }

    public IReadOnlyList<string?>? Labels { get; init; }

    public string? Milestone { get; init; }

    public bool? Draft { get; init; }

    /// <summary>Older files have the pre-release flag here.</summary>
    public bool? IsPrerelease { get; init; }
}

public sealed record MetadataAuthor(string? Name = null, string? Email = null, string? Avatar = null);

public sealed record MetadataRelease(string? Title = null, bool? IsPrerelease = null);

public sealed record MetadataSystem(
    string? Name = null,
    string? Url = null,
    string? Host = null,
    string? Version = null);

public sealed record MetadataForge(string? Type = null, string? Url = null);

[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(PipelineMetadata))]
internal sealed partial class MetadataJson : JsonSerializerContext;
