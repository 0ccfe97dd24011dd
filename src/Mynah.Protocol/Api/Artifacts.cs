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

    /// <summary>The download's file name: one path segment, unique within the pipeline.</summary>
    public required string FileName { get; init; }

    /// <summary>The compressed size in bytes.</summary>
    public required long Size { get; init; }

    /// <summary>Unix seconds.</summary>
    public required long Created { get; init; }
}

/// <param name="Path">The path in the archive.</param>
/// <param name="Size">In bytes.</param>
/// <param name="Link">The target, if the file is a symlink.</param>
public sealed record ArtifactFile(string Path, long Size, string? Link = null);

/// <param name="Files">The files in archive order, without folders.</param>
/// <param name="IsComplete">False if the list is truncated.</param>
public sealed record ArtifactContents(IReadOnlyList<ArtifactFile> Files, bool IsComplete);

[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(List<ArtifactInfo>))]
[JsonSerializable(typeof(ArtifactContents))]
internal sealed partial class ArtifactJson : JsonSerializerContext;
