using Mynah.Pipelines.Plans;
using Mynah.Runner.Files;
using Mynah.Runner.Logs;
using Mynah.Runner.Registries;

namespace Mynah.Runner.Backends;

/// <summary>Runs steps: in containers, in pods or on this machine.</summary>
public interface IBackend : IAsyncDisposable
{
    Platform Platform { get; }

    /// <summary>Returns why the backend cannot run a step, or null if it can.</summary>
    string? Refuses(Step step);

    /// <summary>Creates the sandbox for one workflow.</summary>
    Task<ISandbox> OpenAsync(Workflow workflow, FindCredential credentials, CancellationToken cancel);
}

/// <summary>One workflow's files, network and containers. Disposing removes them, even after a cancellation.</summary>
public interface ISandbox : IAsyncDisposable
{
    /// <summary>The shared workspace, or the main container's files once that has started.</summary>
    IFileTree Files { get; }

    StepPaths PathsOf(int step);

    /// <summary>
    /// Starts preparing a step before the step is due, and returns immediately. Until its release the step runs no user
    /// code and holds no secret. Afterwards it behaves exactly like an unprepared step.
    /// </summary>
    IPreparedStep Prepare(int step);

    /// <summary>Runs an interactive shell where a step ran, until the user leaves it.</summary>
    Task OpenShellAsync(int step, StepStart start, ITerminal terminal, CancellationToken cancel);
}

/// <summary>A step that is ready to start. Disposing it before the release discards the preparation.</summary>
public interface IPreparedStep : IAsyncDisposable
{
    /// <summary>Starts the step. Call this only once.</summary>
    Task<IRunningStep> ReleaseAsync(StepStart start, CancellationToken cancel);
}

/// <summary>A started step. Disposing it kills the step's processes and closes its log.</summary>
public interface IRunningStep : IAsyncDisposable
{
    /// <summary>The exit code, once the last byte of output is in the log.</summary>
    Task<int> Exit { get; }

    /// <summary>Why the step failed, if the exit code does not explain it. Set after <see cref="Exit"/>.</summary>
    StepException? Failure => null;

    /// <summary>Runs the readiness check once.</summary>
    Task<bool> IsReadyAsync(Readiness readiness, CancellationToken cancel) => Task.FromResult(true);

    /// <summary>Returns the content of the step's output file, or null.</summary>
    Task<byte[]?> ReadOutputsAsync(int maxBytes, CancellationToken cancel) => Task.FromResult<byte[]?>(null);
}

/// <summary>What a step is given only when it starts.</summary>
public sealed class StepStart(IReadOnlyDictionary<string, string> environment, StepLog log)
{
    /// <summary>The step's variables, including secrets.</summary>
    public IReadOnlyDictionary<string, string> Environment => environment;

    public StepLog Log => log;
}

/// <summary>Absolute paths, as a step sees them.</summary>
public sealed record StepPaths(string Workspace, string OutputFile);
