using System.Collections.ObjectModel;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Files;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Triggers;

namespace Mynah.Pipelines.Planning;

/// <summary>Everything that a plan depends on.</summary>
public sealed record PlanRequest(IProjectFiles Files, Trigger Trigger)
{
    /// <summary>Files, or folders ending in a slash, to read instead of the default locations.</summary>
    public IReadOnlyList<string> ConfigPaths { get; init; } = [];

    public Policy Policy { get; init; } = new();

    /// <summary>Set by the server's operator, or with <c>--env</c>.</summary>
    public IReadOnlyDictionary<string, string> GlobalVariables { get; init; } =
        ReadOnlyDictionary<string, string>.Empty;

    /// <summary>Set by the user who started a manual pipeline or a deployment.</summary>
    public IReadOnlyDictionary<string, string> ManualVariables { get; init; } =
        ReadOnlyDictionary<string, string>.Empty;

    /// <summary>
    /// The variables that exist for <c>from_variable</c>. Manual variables cannot override them. A non-null value
    /// explains, for a warning, why the variable is empty.
    /// </summary>
    public IReadOnlyDictionary<string, string?> StoredVariables { get; init; } =
        ReadOnlyDictionary<string, string?>.Empty;

    /// <summary>The secrets that exist. Null assumes that every secret exists.</summary>
    public IReadOnlyList<SecretRule>? Secrets { get; init; }

    /// <summary>
    /// Looks up secrets that cannot be listed, such as those in a vault. Returns the rules that a use must all satisfy,
    /// or no rules if the secret does not exist. If this is set, <see cref="Secrets"/> is used only to suggest names.
    /// </summary>
    public Func<SecretPart, IReadOnlyList<SecretRule>>? FindSecretRules { get; init; }

    /// <summary>For a deployment: the number of the pipeline whose artifacts its workflows restore.</summary>
    public long? ArtifactsFrom { get; init; }

    /// <summary>The runner's <c>os/arch</c>, or null when no runner is chosen yet.</summary>
    public string? Platform { get; init; }

    /// <summary>Whether the run was started from the command line, on this machine.</summary>
    public bool IsLocal { get; init; }

    /// <summary>Whether the run was started from the command line, on a server.</summary>
    public bool IsDirect { get; init; }

    /// <summary>Whether only diagnostics are wanted. Lint also checks what the trigger would filter out.</summary>
    public bool IsLint { get; init; }
}

/// <summary>A secret's name and where it may be used. An empty list allows all.</summary>
public sealed record SecretRule(string Name)
{
    public IReadOnlyList<EventKind> Events { get; init; } = [];

    public IReadOnlyList<string> Images { get; init; } = [];

    /// <summary>Why this pipeline cannot use the secret at all. The text completes "the secret NAME …".</summary>
    public string? Refusal { get; init; }

    /// <summary>Allowing <c>pull_request</c> allows every pull request event.</summary>
    public bool Allows(EventKind kind) =>
        Events.Count == 0
        || Events.Contains(kind)
        || (kind.IsAboutPullRequest() && Events.Contains(EventKind.PullRequest));
}

/// <param name="Plan">Null if any diagnostic is an error.</param>
/// <param name="Diagnostics">The diagnostics without duplicates, ordered by file and line.</param>
public sealed record PlanResult(Plan? Plan, IReadOnlyList<Diagnostic> Diagnostics);
