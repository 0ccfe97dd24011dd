using Mynah.Runner.Logs;

namespace Mynah.Runner.Git;

/// <summary>Where a pipeline's commit comes from: a snapshot that is there, or a mirror that fetches it.</summary>
public interface ICommitSource
{
    /// <summary>Gets what a clone step needs, and keeps it as it is while it is used.</summary>
    Task<T> UseAsync<T>(CloneRequest request, StepLog log, Func<GitSource, Task<T>> use, CancellationToken cancel);
}
