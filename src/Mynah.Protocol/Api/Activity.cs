using System.Text.Json.Serialization;

namespace Mynah.Protocol.Api;

/// <summary>A pipeline in a user's feed. Times are Unix seconds, or 0 for "not yet".</summary>
public sealed record FeedEntry
{
    public required long RepoId { get; init; }

    public required string FullName { get; init; }

    public required long Id { get; init; }

    public required long Number { get; init; }

    public required string Event { get; init; }

    public required RunState Status { get; init; }

    public required long Created { get; init; }

    public required long Started { get; init; }

    public required long Finished { get; init; }

    public required string Commit { get; init; }

    public required string Branch { get; init; }

    public required string Ref { get; init; }

    public required string Refspec { get; init; }

    public required string Title { get; init; }

    public required string Message { get; init; }

    public required string Author { get; init; }

    public required string AuthorAvatar { get; init; }

    public required string AuthorEmail { get; init; }
}

/// <summary>One event of <c>/api/stream/events</c>: a pipeline's current state, with its workflows and steps.</summary>
public sealed record PipelineEvent(RepositoryInfo Repo, PipelineInfo Pipeline);

[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(List<FeedEntry>))]
[JsonSerializable(typeof(PipelineEvent))]
internal sealed partial class ActivityJson : JsonSerializerContext;
