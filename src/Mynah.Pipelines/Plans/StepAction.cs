using System.Text.Json.Serialization;

namespace Mynah.Pipelines.Plans;

/// <summary>What a step does.</summary>
/// <remarks>
/// A folder in an action is absolute, starts with <c>~</c> for the user's home, or else is relative to the
/// workflow's own folder: the checkout in a shared workspace, or the main container's working folder.
/// </remarks>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(RunContainer), "run_container")]
[JsonDerivedType(typeof(StartMain), "start_main")]
[JsonDerivedType(typeof(RunInMain), "run_in_main")]
[JsonDerivedType(typeof(Clone), "clone")]
[JsonDerivedType(typeof(SaveCache), "save_cache")]
[JsonDerivedType(typeof(RestoreCache), "restore_cache")]
[JsonDerivedType(typeof(SaveArtifacts), "save_artifacts")]
[JsonDerivedType(typeof(RestoreArtifacts), "restore_artifacts")]
public abstract record StepAction;

/// <summary>Runs commands, or else the image's own program, in a fresh container.</summary>
public sealed record RunContainer(Container Container) : StepAction
{
    /// <summary>The commands share one POSIX shell, which echoes each command and stops at the first failure.</summary>
    public IReadOnlyList<string> Commands { get; init; } = [];

    /// <summary>The step counts as done once it is ready, and keeps running until the workflow ends.</summary>
    public bool Detach { get; init; }

    /// <summary>The readiness check of a detached step. Null means ready as soon as the step has started.</summary>
    public Readiness? Ready { get; init; }
}

/// <summary>
/// Starts the main container, which <see cref="RunInMain"/> steps and file transfers use, and whose network later
/// containers share. The container idles unless it has an entrypoint. It gets the step's environment.
/// </summary>
/// <param name="Container">The container; its own user applies to an entrypoint.</param>
/// <param name="User">The user who runs the steps and owns their files; null for the image's user.</param>
/// <param name="Directory">
/// The steps' folder, created if missing. A relative path starts from the image's folder.
/// </param>
public sealed record StartMain(Container Container, string? User, string Directory) : StepAction;

/// <summary>Writes a script to a file in the main container, and runs <paramref name="Shell"/> on that file.</summary>
public sealed record RunInMain(string Script, IReadOnlyList<string> Shell) : StepAction
{
    /// <summary>
    /// Overrides the main container's folder, and is not created. A relative path starts from the image's folder.
    /// </summary>
    public string? Directory { get; init; }

    public bool Terminal { get; init; }
}

/// <summary>Saves files under a key, unless the key exists already. The key is a <c>KeyTemplate</c>.</summary>
public sealed record SaveCache(string Key, IReadOnlyList<FileSet> Contents) : StepAction;

/// <summary>Restores the cache of the first key that matches. A cache miss is not a failure.</summary>
public sealed record RestoreCache(IReadOnlyList<CacheLookup> Keys, IReadOnlyList<FileTarget> Targets) : StepAction
{
    /// <summary>Whether existing files are replaced. Otherwise an existing file fails the step.</summary>
    public bool Overwrite { get; init; }
}

/// <summary>Saves files for the workflows that depend on this workflow.</summary>
public sealed record SaveArtifacts(IReadOnlyList<FileSet> Contents) : StepAction;

/// <summary>Restores the artifacts of this workflow's direct and indirect dependencies.</summary>
public sealed record RestoreArtifacts(string Directory) : StepAction
{
    /// <summary>Whether existing files are replaced. Otherwise an existing file fails the step.</summary>
    public bool Overwrite { get; init; }
}

/// <param name="Key">A <c>KeyTemplate</c>.</param>
/// <param name="IsPrefix">Whether the key matches as a prefix, with the newest cache winning, or only exactly.</param>
public sealed record CacheLookup(string Key, bool IsPrefix);

/// <summary>The entries below a folder whose relative path matches a glob.</summary>
/// <param name="Directory">The folder.</param>
/// <param name="Patterns">A folder that matches is taken without its contents.</param>
/// <param name="StoredUnder">
/// The entries' folder in the archive, as a normalized relative path; empty for the root.
/// </param>
public sealed record FileSet(string Directory, IReadOnlyList<string> Patterns, string StoredUnder = "")
{
    /// <summary>Whether a missing folder counts as empty. Otherwise a missing folder fails the step.</summary>
    public bool MayBeMissing { get; init; }
}

/// <summary>Extracts the archive's entries under <paramref name="StoredUnder"/> into a folder.</summary>
public sealed record FileTarget(string Directory, string StoredUnder = "");

/// <summary>A readiness check: an open port, a successful command, or else the image's health check.</summary>
public sealed record Readiness(int? Port, string? Command, TimeSpan Timeout);
