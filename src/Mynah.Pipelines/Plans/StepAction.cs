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
    /// <summary>They share one POSIX shell, which shows each before it runs and stops at the first failure.</summary>
    public IReadOnlyList<string> Commands { get; init; } = [];

    /// <summary>The step counts as done once it is ready, and runs on until the workflow ends.</summary>
    public bool Detach { get; init; }

    /// <summary>When a detached step is ready; null for as soon as it has started.</summary>
    public Readiness? Ready { get; init; }
}

/// <summary>
/// Starts the container that <see cref="RunInMain"/> steps and file transfers use, and that later containers share
/// a network with. It idles unless it has an entrypoint. The step's environment is the container's.
/// </summary>
/// <param name="Container">The container; its own user applies to an entrypoint.</param>
/// <param name="User">Who runs the steps and owns their files; null for the image's user.</param>
/// <param name="Directory">The steps' folder, made if need be. If relative, it starts from the image's.</param>
public sealed record StartMain(Container Container, string? User, string Directory) : StepAction;

/// <summary>Writes a script to a file in the main container, and runs <paramref name="Shell"/> on that file.</summary>
public sealed record RunInMain(string Script, IReadOnlyList<string> Shell) : StepAction
{
    /// <summary>
    /// In place of the main container's folder. It is not made; if relative, it starts from the image's.
    /// </summary>
    public string? Directory { get; init; }

    public bool Terminal { get; init; }
}

/// <summary>Saves files under a key, unless that key is taken. The key is a <c>KeyTemplate</c>.</summary>
public sealed record SaveCache(string Key, IReadOnlyList<FileSet> Contents) : StepAction;

/// <summary>Unpacks the cache that the first matching key finds. Finding none is no failure.</summary>
public sealed record RestoreCache(IReadOnlyList<CacheLookup> Keys, IReadOnlyList<FileTarget> Targets) : StepAction
{
    /// <summary>Whether a file that is already there is replaced; otherwise it fails the step.</summary>
    public bool Overwrite { get; init; }
}

/// <summary>Keeps files for the workflows that depend on this one.</summary>
public sealed record SaveArtifacts(IReadOnlyList<FileSet> Contents) : StepAction;

/// <summary>Unpacks what the workflows that this one depends on, directly or not, have saved.</summary>
public sealed record RestoreArtifacts(string Directory) : StepAction
{
    /// <summary>Whether a file that is already there is replaced; otherwise it fails the step.</summary>
    public bool Overwrite { get; init; }
}

/// <param name="Key">A <c>KeyTemplate</c>.</param>
/// <param name="IsPrefix">Whether it finds the newest key that starts with it, or only its equal.</param>
public sealed record CacheLookup(string Key, bool IsPrefix);

/// <summary>The entries below a folder whose relative path matches a glob.</summary>
/// <param name="Directory">The folder.</param>
/// <param name="Patterns">A folder that matches is taken without its contents.</param>
/// <param name="StoredUnder">Their place in the archive: normalised and relative; empty for its root.</param>
public sealed record FileSet(string Directory, IReadOnlyList<string> Patterns, string StoredUnder = "")
{
    /// <summary>Whether a folder that does not exist counts as empty; otherwise it fails the step.</summary>
    public bool MayBeMissing { get; init; }
}

/// <summary>What an archive holds below <paramref name="StoredUnder"/> goes into a folder.</summary>
public sealed record FileTarget(string Directory, string StoredUnder = "");

/// <summary>
/// A port that accepts connections, a command that succeeds, or with neither the image's health check.
/// </summary>
public sealed record Readiness(int? Port, string? Command, TimeSpan Timeout);
