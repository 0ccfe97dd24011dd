using System.Collections.ObjectModel;
using Mynah.Pipelines.Diagnostics;

namespace Mynah.Pipelines.Plans;

/// <summary>Steps that run on one machine and share a workspace.</summary>
public sealed record Workflow
{
    /// <summary>The combinations of a matrix share a name.</summary>
    public required string Name { get; init; }

    public required SourceSpan Source { get; init; }

    /// <summary>A step's id is its position here. Every step of a skipped workflow is skipped too.</summary>
    public required IReadOnlyList<Step> Steps { get; init; }

    public Skip? Skip { get; init; }

    public IReadOnlyList<KeyValuePair<string, string>> Matrix { get; init; } = [];

    public IReadOnlyList<Dependency> Needs { get; init; } = [];

    /// <summary>A workflow starts only when every workflow of an earlier stage has ended, however it ended.</summary>
    public int Stage { get; init; }

    /// <summary>It is not started any more once a failure in its stage has failed the pipeline.</summary>
    public bool DropsOutOnFailure { get; init; }

    /// <summary>Its failure leaves the pipeline green, though its dependants still see it.</summary>
    public bool IgnoreFailure { get; init; }

    public Approval? Approval { get; init; }

    /// <summary>Whether a newer pipeline may cancel it after it started. Null means yes, unless approved.</summary>
    public bool? Interruptible { get; init; }

    /// <summary>For all its steps together, from the first that is not set-up or a service.</summary>
    public TimeSpan? Timeout { get; init; }

    /// <summary>What an agent must have: for each label, any one of the values.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<string>> Labels { get; init; } =
        ReadOnlyDictionary<string, IReadOnlyList<string>>.Empty;

    /// <summary>The processor that it needs, in Go's spelling (<c>amd64</c>). A local run obeys this too.</summary>
    public string? Architecture { get; init; }

    /// <summary>It has a privileged container that planning did not vouch for, so its runner must allow that.</summary>
    public bool NeedsPrivilegedRunner { get; init; }

    public Concurrency? Concurrency { get; init; }

    /// <summary>Globs over the full refs that its steps may push. Null if it asks for no git credential.</summary>
    public IReadOnlyList<string>? PushRefs { get; init; }

    /// <summary>The folder that its containers share. Null when its steps all run in one main container.</summary>
    public SharedWorkspace? Workspace { get; init; }

    /// <summary>Given to every step, below the step's own.</summary>
    public IReadOnlyDictionary<string, Value> Environment { get; init; } = ReadOnlyDictionary<string, Value>.Empty;

    /// <summary>For pulling images only; they never reach a step.</summary>
    public IReadOnlyList<RegistryLogin> Registries { get; init; } = [];

    /// <summary>The name with the matrix values, which tells combinations apart: <c>test (GO=1.24)</c>.</summary>
    public string Title() => Matrix.Count == 0
        ? Name
        : $"{Name} ({string.Join(", ", Matrix.Select(axis => $"{axis.Key}={axis.Value}"))})";

    /// <summary>The workflow and all its steps left out; what already has a reason keeps it.</summary>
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
/// <param name="Timeout">How long it waits before it counts as declined; null for ever.</param>
public sealed record Approval(IReadOnlyList<string> Approvers, TimeSpan? Timeout = null);

public sealed record Concurrency(int Limit, string Group)
{
    /// <summary>Whether a workflow may start while <paramref name="holders"/> others of its group run.</summary>
    public bool HasRoom(long holders) => holders < Limit;
}

/// <param name="Base">Where steps see the shared folder, such as <c>/go</c>. A container may have its own.</param>
/// <param name="Path">The checkout below it: normalised, relative, without <c>..</c>; empty for the base.</param>
public sealed record SharedWorkspace(string Base, string Path)
{
    /// <summary>
    /// Folders outside the base that every step shares, so that they can be cached: absolute, or starting with
    /// <c>~/</c> for the home of each step's user. None lies in another.
    /// </summary>
    public IReadOnlyList<string> ExtraFolders { get; init; } = [];
}

/// <summary>Either a user name and a password, or <see cref="Encoded"/>: base64 of <c>user:password</c>.</summary>
/// <param name="Host">As <c>ImageName.RegistryHost</c> spells it.</param>
public sealed record RegistryLogin(string Host)
{
    public Value? Username { get; init; }

    public Value? Password { get; init; }

    public Value? Encoded { get; init; }
}
