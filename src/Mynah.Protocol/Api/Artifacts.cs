using System.Text.Json.Serialization;

namespace Mynah.Protocol.Api;

/// <summary>
/// The archive that one step saved. Under its pipeline, <c>artifacts/{step_id}</c> is the archive as a
/// <c>.tar.zst</c>, <c>artifacts/{step_id}/files</c> lists it, and <c>artifacts/{step_id}/file?path=</c> is one file.
/// </summary>
public sealed record ArtifactInfo
{
    public required long StepId { get; init; }

    public required long WorkflowId { get; init; }

    public required string Workflow { get; init; }

    public required string Step { get; init; }

    /// <summary>The name of the download: one path segment, unique in its pipeline.</summary>
    public required string FileName { get; init; }

    /// <summary>In bytes, compressed.</summary>
    public required long Size { get; init; }

    /// <summary>In seconds since 1970.</summary>
    public required long Created { get; init; }
}

/// <param name="Path">As it is in the archive.</param>
/// <param name="Size">In bytes.</param>
/// <param name="Link">Where it points, if it is a link.</param>
public sealed record ArtifactFile(string Path, long Size, string? Link = null);

/// <param name="Files">In the archive's order, without folders.</param>
/// <param name="IsComplete">False if the archive holds more than is listed.</param>
public sealed record ArtifactContents(IReadOnlyList<ArtifactFile> Files, bool IsComplete);

[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(List<ArtifactInfo>))]
[JsonSerializable(typeof(ArtifactContents))]
internal sealed partial class ArtifactJson : JsonSerializerContext;
