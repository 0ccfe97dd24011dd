using System.Text.Json.Serialization;

namespace Mynah.Protocol.Api;

/// <summary>Asks for the repository that holds the caller's direct runs from one checkout.</summary>
/// <param name="Checkout">Any text that is the same for each run from that checkout, and for no other.</param>
/// <param name="Name">What the project is called. The repository's name starts with it.</param>
public sealed record DirectCheckout(string? Checkout, string? Name);

/// <summary>Asks for a pipeline on a snapshot that was pushed.</summary>
public sealed record DirectRunRequest
{
    /// <summary>Where snapshots are pushed to: each to a ref of its own, so that two pushes never collide.</summary>
    public const string SnapshotPrefix = "refs/snapshots/";

    /// <summary>The repository's id.</summary>
    public long Repository { get; init; }

    /// <summary>The ref that the snapshot was pushed to. It is used up.</summary>
    public string? Snapshot { get; init; }

    public DirectTrigger? Trigger { get; init; }

    /// <summary>Files, or folders ending in a slash, to read in place of the usual locations.</summary>
    public IReadOnlyList<string>? ConfigPaths { get; init; }

    /// <summary>Only these workflows.</summary>
    public IReadOnlyList<string>? Workflows { get; init; }

    /// <summary>Only these steps.</summary>
    public IReadOnlyList<string>? Steps { get; init; }

    /// <summary>Whether the workflows that the picked ones depend on run too.</summary>
    public bool WithDependencies { get; init; }

    /// <summary>commas or json.</summary>
    public string? PluginSettings { get; init; }

    /// <summary>Whether an Agola config waits for the earlier direct runs of its ref, as it does on Agola.</summary>
    public bool TakesTurns { get; init; }

    /// <summary>Global variables. They are no secret: the API shows them with the pipeline.</summary>
    public IReadOnlyDictionary<string, string>? Environment { get; init; }

    public IReadOnlyDictionary<string, string>? Secrets { get; init; }

    /// <summary>Agola's variables, which are kept like secrets.</summary>
    public IReadOnlyDictionary<string, string>? Variables { get; init; }

    /// <summary>A record would print its members, and this one holds secrets.</summary>
    public override string ToString() => nameof(DirectRunRequest);
}

/// <summary>The event that a direct run acts out. What it says of the commit replaces what git says.</summary>
public sealed record DirectTrigger
{
    public string? Event { get; init; }

    public string? Ref { get; init; }

    /// <summary>For a pull request, its target.</summary>
    public string? Branch { get; init; }

    public string? DefaultBranch { get; init; }

    public string? Message { get; init; }

    public string? Author { get; init; }

    public string? AuthorEmail { get; init; }

    /// <summary>Its number.</summary>
    public string? PullRequest { get; init; }

    public string? SourceBranch { get; init; }

    public string? Title { get; init; }

    public IReadOnlyList<string>? Labels { get; init; }

    public IReadOnlyList<string>? ChangedFiles { get; init; }

    public string? Cron { get; init; }

    public string? DeployTarget { get; init; }

    public string? DeployTask { get; init; }
}

/// <param name="Number">The pipeline's; null if there is nothing to run.</param>
/// <param name="Url">Its page.</param>
/// <param name="Problems">Errors and warnings in the config.</param>
/// <param name="Plan">Its workflows before any has started; null if the config was refused.</param>
public sealed record DirectRunInfo(
    long? Number,
    string? Url,
    IReadOnlyList<ConfigProblem> Problems,
    IReadOnlyList<WorkflowStanding>? Plan);

/// <summary>A diagnostic in its parts, so that a client can name the file as its user knows it.</summary>
public sealed record ConfigProblem(bool IsWarning, string File, int Line, int Column, int Length, string Message)
{
    public string? Hint { get; init; }

    public string? SourceLine { get; init; }
}

public sealed record DirectRunListing(long RepoId, string FullName, PipelineInfo Pipeline);

[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(DirectCheckout))]
[JsonSerializable(typeof(DirectRunRequest))]
[JsonSerializable(typeof(DirectRunInfo))]
[JsonSerializable(typeof(List<DirectRunListing>))]
[JsonSerializable(typeof(PipelineStanding))]
internal sealed partial class DirectRunJson : JsonSerializerContext;
