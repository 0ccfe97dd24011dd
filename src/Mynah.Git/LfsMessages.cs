using System.Text.Json.Serialization;

namespace Mynah.Git;

/// <summary>A request or a reply of Git LFS's batch API. Any member may be missing.</summary>
public sealed record LfsBatch
{
    /// <summary>download or upload.</summary>
    public string? Operation { get; init; }

    public IReadOnlyList<string>? Transfers { get; init; }

    public string? Transfer { get; init; }

    public IReadOnlyList<LfsObject?>? Objects { get; init; }

    public string? HashAlgo { get; init; }
}

public sealed record LfsObject(string? Oid, long Size)
{
    public LfsActions? Actions { get; init; }

    public LfsError? Error { get; init; }
}

public sealed record LfsActions(LfsAction? Download = null, LfsAction? Upload = null);

public sealed record LfsAction(string? Href, IReadOnlyDictionary<string, string>? Header = null);

public sealed record LfsError(int Code, string? Message);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(LfsBatch))]
[JsonSerializable(typeof(LfsError))]
[JsonSerializable(typeof(LfsAction))]
public sealed partial class LfsJson : JsonSerializerContext
{
    public const string MediaType = "application/vnd.git-lfs+json";
}
