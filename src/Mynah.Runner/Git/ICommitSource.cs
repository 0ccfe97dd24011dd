using Mynah.Runner.Logs;

namespace Mynah.Runner.Git;

/// <summary>Provides a pipeline's commit, from a local snapshot or from a mirror.</summary>
public interface ICommitSource
{
    /// <summary>Fetches what a clone step needs, and keeps the source unchanged while <c>use</c> runs.</summary>
    Task<T> UseAsync<T>(CloneRequest request, StepLog log, Func<GitSource, Task<T>> use, CancellationToken cancel);
}
