using System.Text.Json.Serialization;

namespace Mynah.Protocol.Api;

/// <summary>As much of a pipeline as a chart needs.</summary>
/// <param name="Number">The pipeline's.</param>
/// <param name="Status">Where it stands.</param>
/// <param name="Created">In seconds since 1970.</param>
/// <param name="DurationMs">Set once it has ended, if it had started.</param>
public sealed record PipelineResult(long Number, RunState Status, long Created, long? DurationMs);

/// <param name="Commands">In the log's order.</param>
/// <param name="IsComplete">False if the log has more than are listed.</param>
public sealed record LogOutline(IReadOnlyList<LogCommand> Commands, bool IsComplete);

/// <summary>A line that starts with "+ ", as the one before each command's output does.</summary>
/// <param name="Line">From 0.</param>
/// <param name="TimeMs">Milliseconds since the step started.</param>
public sealed record LogCommand(long Line, long TimeMs);

/// <param name="Lines">Those that hold the text, from 0.</param>
/// <param name="IsComplete">False if the log has more than are listed.</param>
public sealed record LogMatches(IReadOnlyList<long> Lines, bool IsComplete);

[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(List<PipelineResult>))]
[JsonSerializable(typeof(LogOutline))]
[JsonSerializable(typeof(LogMatches))]
internal sealed partial class OverviewJson : JsonSerializerContext;
