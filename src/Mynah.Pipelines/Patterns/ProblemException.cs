using Mynah.Pipelines.Diagnostics;

namespace Mynah.Pipelines.Patterns;

/// <summary>
/// Unwinds a recursive parser or evaluator. The entry point catches this exception and returns the problem.
/// </summary>
internal sealed class ProblemException(string message, int? offset = null) : Exception(message)
{
    public Problem Problem { get; } = new(message, offset);
}
