using Mynah.Pipelines.Plans;
using Mynah.Runner.Files;
using Mynah.Runner.Logs;
using Mynah.Runner.Registries;

namespace Mynah.Runner.Backends;

/// <summary>Where steps run.</summary>
public interface IBackend : IAsyncDisposable
{
    Platform Platform { get; }

    /// <summary>Why it cannot run a step, or null if it can.</summary>
    string? Refuses(Step step);

    /// <summary>Makes the place for one workflow.</summary>
    Task<ISandbox> OpenAsync(Workflow workflow, FindCredential credentials, CancellationToken cancel);
}

/// <summary>One workflow's files, network and containers. Disposing it removes them all, cancelled or not.</summary>
public interface ISandbox : IAsyncDisposable
{
    /// <summary>The shared workspace, or the main container's files once that has started.</summary>
    IFileTree Files { get; }

    StepPaths PathsOf(int step);

    /// <summary>
    /// Begins whatever can be done for a step ahead of its turn, and returns at once. Until it is released the step
    /// runs nothing of the user's and holds no secret, and afterwards it cannot tell that it was prepared.
    /// </summary>
    IPreparedStep Prepare(int step);

    /// <summary>Runs an interactive shell where a step ran, until the user leaves it.</summary>
    Task OpenShellAsync(int step, StepStart start, ITerminal terminal, CancellationToken cancel);
}

/// <summary>Disposing a step that was not released throws its preparation away.</summary>
public interface IPreparedStep : IAsyncDisposable
{
    /// <summary>Starts the step. Call it once.</summary>
    Task<IRunningStep> ReleaseAsync(StepStart start, CancellationToken cancel);
}

/// <summary>Disposing it ends the step's processes and its log.</summary>
public interface IRunningStep : IAsyncDisposable
{
    /// <summary>The exit code, once the last byte of output is in the log.</summary>
    Task<int> Exit { get; }

    /// <summary>Why the step failed, if its exit code does not say. Read it after <see cref="Exit"/>.</summary>
    StepException? Failure => null;

    /// <summary>Tries once.</summary>
    Task<bool> IsReadyAsync(Readiness readiness, CancellationToken cancel);

    /// <summary>What the step wrote to its output file, if it has one.</summary>
    Task<byte[]?> ReadOutputsAsync(int maxBytes, CancellationToken cancel);
}

/// <summary>What a step is given only when it starts.</summary>
public sealed class StepStart(IReadOnlyDictionary<string, string> environment, StepLog log)
{
    /// <summary>Holds secrets.</summary>
    public IReadOnlyDictionary<string, string> Environment => environment;

    public StepLog Log => log;
}

/// <summary>Absolute paths, as a step sees them.</summary>
public sealed record StepPaths(string Workspace, string OutputFile);
