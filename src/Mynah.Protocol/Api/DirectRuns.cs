using System.Text.Json.Serialization;

namespace Mynah.Protocol.Api;

/// <summary>Requests the repository that holds the caller's direct runs from one checkout.</summary>
/// <param name="Checkout">Any stable, unique id of the checkout.</param>
/// <param name="Name">The project's name, used as the prefix of the repository's name.</param>
public sealed record DirectCheckout(string? Checkout, string? Name);

/// <summary>Requests a pipeline for a snapshot that was pushed.</summary>
public sealed record DirectRunRequest
{
    /// <summary>The prefix of snapshot refs. Each snapshot has its own ref, so two pushes never collide.</summary>
    public const string SnapshotPrefix = "refs/snapshots/";

    /// <summary>The repository's id.</summary>
    public long Repository { get; init; }

    /// <summary>The ref that the snapshot was pushed to. A ref can be used only once.</summary>
    public string? Snapshot { get; init; }

    public DirectTrigger? Trigger { get; init; }

    /// <summary>Files, or folders ending in a slash, to read instead of the default locations.</summary>
    public IReadOnlyList<string>? ConfigPaths { get; init; }

    /// <summary>Runs only these workflows.</summary>
    public IReadOnlyList<string>? Workflows { get; init; }

    /// <summary>Runs only these steps.</summary>
    public IReadOnlyList<string>? Steps { get; init; }

    /// <summary>Whether the dependencies of the selected workflows run too.</summary>
    public bool WithDependencies { get; init; }

    /// <summary>commas or json.</summary>
    public string? PluginSettings { get; init; }

    /// <summary>Whether an Agola config waits for earlier direct runs of the same ref, as it does on Agola.</summary>
    public bool TakesTurns { get; init; }

    /// <summary>Global variables. They are not secret: the API shows them with the pipeline.</summary>
    public IReadOnlyDictionary<string, string>? Environment { get; init; }

    public IReadOnlyDictionary<string, string>? Secrets { get; init; }

    /// <summary>Agola's variables, which are stored like secrets.</summary>
    public IReadOnlyDictionary<string, string>? Variables { get; init; }

    /// <summary>Overridden because the default ToString of a record would print the secrets.</summary>
    public override string ToString() => nameof(DirectRunRequest);
}

/// <summary>The event that a direct run simulates. Its commit fields override the values from git.</summary>
public sealed record DirectTrigger
{
    public string? Event { get; init; }

    public string? Ref { get; init; }

    /// <summary>For a pull request, the target branch.</summary>
    public string? Branch { get; init; }

    public string? DefaultBranch { get; init; }

    public string? Message { get; init; }

    public string? Author { get; init; }

    public string? AuthorEmail { get; init; }

    /// <summary>The pull request's number.</summary>
    public string? PullRequest { get; init; }

    public string? SourceBranch { get; init; }

    public string? Title { get; init; }

    public IReadOnlyList<string>? Labels { get; init; }

    public IReadOnlyList<string>? ChangedFiles { get; init; }

    public string? Cron { get; init; }

    public string? DeployTarget { get; init; }

    public string? DeployTask { get; init; }
}

/// <param name="Number">The pipeline's number; null if there is nothing to run.</param>
/// <param name="Url">The pipeline's web page.</param>
/// <param name="Problems">Errors and warnings in the config.</param>
/// <param name="Plan">The workflows before any has started; null if the config is invalid.</param>
public sealed record DirectRunInfo(
    long? Number,
    string? Url,
    IReadOnlyList<ConfigProblem> Problems,
    IReadOnlyList<WorkflowStanding>? Plan);

/// <summary>A structured diagnostic, so that a client can show the file's local path.</summary>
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
