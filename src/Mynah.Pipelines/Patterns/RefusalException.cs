using Mynah.Pipelines.Diagnostics;

namespace Mynah.Pipelines.Patterns;

/// <summary>Unwinds a recursive parser or evaluator. Its entry point catches this and returns the problem.</summary>
internal sealed class RefusalException(string message, int? offset = null) : Exception(message)
{
    public Problem Problem { get; } = new(message, offset);
}
