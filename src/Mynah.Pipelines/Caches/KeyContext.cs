using Mynah.Pipelines.Diagnostics;

namespace Mynah.Pipelines.Caches;

/// <summary>The inputs of a cache key when its step runs.</summary>
/// <param name="Variable">Returns a variable's value; empty if it is not set.</param>
/// <param name="ReadFile">Reads a file. A relative path starts from the workflow's folder.</param>
/// <param name="FindFiles">Returns the files that a glob matches, as sorted relative paths.</param>
/// <param name="Os">In Go's spelling: <c>linux</c>.</param>
/// <param name="Architecture">In Go's spelling: <c>amd64</c>.</param>
/// <param name="Now">The step's start.</param>
public sealed record KeyContext(
    Func<string, string> Variable,
    Func<string, CancellationToken, Task<Parsed<byte[]>>> ReadFile,
    Func<string, CancellationToken, Task<Parsed<IReadOnlyList<string>>>> FindFiles,
    string Os,
    string Architecture,
    DateTimeOffset Now);
