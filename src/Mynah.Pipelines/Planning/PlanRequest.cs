using System.Collections.ObjectModel;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Files;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Triggers;

namespace Mynah.Pipelines.Planning;

/// <summary>Everything that a plan depends on.</summary>
public sealed record PlanRequest(IProjectFiles Files, Trigger Trigger)
{
    /// <summary>Files, or folders ending in a slash, to read in place of the usual locations.</summary>
    public IReadOnlyList<string> ConfigPaths { get; init; } = [];

    public Policy Policy { get; init; } = new();

    /// <summary>Set by whoever runs the installation, or with <c>--env</c>.</summary>
    public IReadOnlyDictionary<string, string> GlobalVariables { get; init; } =
        ReadOnlyDictionary<string, string>.Empty;

    /// <summary>Given by whoever started a manual pipeline or a deployment.</summary>
    public IReadOnlyDictionary<string, string> ManualVariables { get; init; } =
        ReadOnlyDictionary<string, string>.Empty;

    /// <summary>
    /// The variables that exist for <c>from_variable</c>, which no manual variable replaces. The value says why one is
    /// empty, if that is worth a warning.
    /// </summary>
    public IReadOnlyDictionary<string, string?> StoredVariables { get; init; } =
        ReadOnlyDictionary<string, string?>.Empty;

    /// <summary>The secrets that exist. Null takes every secret to exist, for planning without them.</summary>
    public IReadOnlyList<SecretRule>? Secrets { get; init; }

    /// <summary>
    /// For secrets that cannot all be listed, such as those in a vault: the rules that a use must all keep, and none
    /// if there is no such secret. With it, <see cref="Secrets"/> only serves to suggest names.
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

    /// <summary>Only diagnostics are wanted: the check covers what the trigger would filter out, too.</summary>
    public bool IsLint { get; init; }
}

/// <summary>A secret's name and where it may be used. An empty list allows all.</summary>
public sealed record SecretRule(string Name)
{
    public IReadOnlyList<EventKind> Events { get; init; } = [];

    public IReadOnlyList<string> Images { get; init; } = [];

    /// <summary>Why this pipeline cannot have it at all. It completes "the secret NAME …".</summary>
    public string? Refusal { get; init; }

    /// <summary>What is allowed on <c>pull_request</c> is allowed on every event about a pull request.</summary>
    public bool Allows(EventKind kind) =>
        Events.Count == 0
        || Events.Contains(kind)
        || (kind.IsAboutPullRequest() && Events.Contains(EventKind.PullRequest));
}

/// <param name="Plan">Null if any diagnostic is an error.</param>
/// <param name="Diagnostics">In the order of files and lines, each once.</param>
public sealed record PlanResult(Plan? Plan, IReadOnlyList<Diagnostic> Diagnostics);
