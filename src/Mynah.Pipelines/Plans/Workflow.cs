using System.Collections.ObjectModel;
using Mynah.Pipelines.Diagnostics;

namespace Mynah.Pipelines.Plans;

/// <summary>Steps that run on one machine and share a workspace.</summary>
public sealed record Workflow
{
    /// <summary>The combinations of a matrix share a name.</summary>
    public required string Name { get; init; }

    public required SourceSpan Source { get; init; }

    /// <summary>A step's id is its position in this list. Every step of a skipped workflow is skipped too.</summary>
    public required IReadOnlyList<Step> Steps { get; init; }

    public Skip? Skip { get; init; }

    public IReadOnlyList<KeyValuePair<string, string>> Matrix { get; init; } = [];

    public IReadOnlyList<Dependency> Needs { get; init; } = [];

    /// <summary>A workflow starts only when every workflow of an earlier stage has ended, however it ended.</summary>
    public int Stage { get; init; }

    /// <summary>Whether the workflow is skipped once another workflow in its stage has failed the pipeline.</summary>
    public bool DropsOutOnFailure { get; init; }

    /// <summary>
    /// Whether the pipeline passes despite this workflow's failure. Dependants still see the failure.
    /// </summary>
    public bool IgnoreFailure { get; init; }

    public Approval? Approval { get; init; }

    /// <summary>
    /// Whether a newer pipeline may cancel the started workflow. Null means yes, unless it was approved.
    /// </summary>
    public bool? Interruptible { get; init; }

    /// <summary>
    /// The limit for all steps together, counted from the first step that is not set-up or a service.
    /// </summary>
    public TimeSpan? Timeout { get; init; }

    /// <summary>What an agent must have: for each label, any one of the values.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<string>> Labels { get; init; } =
        ReadOnlyDictionary<string, IReadOnlyList<string>>.Empty;

    /// <summary>
    /// The required CPU architecture, in Go's spelling (<c>amd64</c>). A local run enforces this too.
    /// </summary>
    public string? Architecture { get; init; }

    /// <summary>
    /// Whether the workflow has a privileged container without trust, which the runner must explicitly allow.
    /// </summary>
    public bool NeedsPrivilegedRunner { get; init; }

    public Concurrency? Concurrency { get; init; }

    /// <summary>
    /// Globs for the full refs that the steps may push. Null if the workflow requests no git credential.
    /// </summary>
    public IReadOnlyList<string>? PushRefs { get; init; }

    /// <summary>The folder that the containers share. Null if all steps run in one main container.</summary>
    public SharedWorkspace? Workspace { get; init; }

    /// <summary>Variables for every step. A step's own variables override them.</summary>
    public IReadOnlyDictionary<string, Value> Environment { get; init; } = ReadOnlyDictionary<string, Value>.Empty;

    /// <summary>Credentials for pulling images only. They never reach a step.</summary>
    public IReadOnlyList<RegistryLogin> Registries { get; init; } = [];

    /// <summary>The name with the matrix values, which tells combinations apart: <c>test (GO=1.24)</c>.</summary>
    public string Title() => Matrix.Count == 0
        ? Name
        : $"{Name} ({string.Join(", ", Matrix.Select(axis => $"{axis.Key}={axis.Value}"))})";

    /// <summary>Returns the workflow with all its steps skipped. An existing skip reason is kept.</summary>
    public Workflow SkippedFor(Skip skip) => this with
    {
        Skip = Skip ?? skip,
        Steps = [.. Steps.Select(step => step with { Skip = step.Skip ?? skip })],
    };
}

/// <summary>The workflow runs only if workflow number <paramref name="Workflow"/> ended in an accepted way.</summary>
public sealed record Dependency(int Workflow, Outcomes Accepts);

[Flags]
public enum Outcomes
{
    None = 0,
    Success = 1,
    Failure = 2,
    Skipped = 4,
    Any = Success | Failure | Skipped,

    /// <summary>Any outcome, provided that one of the workflow's direct or indirect dependencies failed.</summary>
    AnyFailure = 8,
}

/// <param name="Approvers">Who may approve; empty for anyone with the right.</param>
/// <param name="Timeout">How long the workflow waits before it counts as declined; null for no limit.</param>
public sealed record Approval(IReadOnlyList<string> Approvers, TimeSpan? Timeout = null);

public sealed record Concurrency(int Limit, string Group)
{
    /// <summary>Whether a workflow may start while <paramref name="holders"/> others of its group run.</summary>
    public bool HasRoom(long holders) => holders < Limit;
}

/// <param name="Base">Where the shared folder is mounted, such as <c>/go</c>. A container may override this.</param>
/// <param name="Path">
/// The checkout's path under the base: normalized, without <c>..</c>; empty for the base itself.
/// </param>
public sealed record SharedWorkspace(string Base, string Path)
{
    /// <summary>
    /// Folders outside the base that all steps share, so that they can be cached. Each is absolute, or starts with
    /// <c>~/</c> for the home of the step's user. They are never nested.
    /// </summary>
    public IReadOnlyList<string> ExtraFolders { get; init; } = [];
}

/// <summary>Either a user name and a password, or <see cref="Encoded"/>: base64 of <c>user:password</c>.</summary>
/// <param name="Host">The host, normalized by <c>ImageName.RegistryHost</c>.</param>
public sealed record RegistryLogin(string Host)
{
    public Value? Username { get; init; }

    public Value? Password { get; init; }

    public Value? Encoded { get; init; }
}
