using System.Text.Json.Serialization;

namespace Mynah.Protocol.Api;

/// <summary>As much of a pipeline as a chart needs.</summary>
/// <param name="Number">The pipeline's.</param>
/// <param name="Status">Where it stands.</param>
/// <param name="Created">In seconds since 1970.</param>
/// <param name="DurationMs">Set once it has ended, if it had started.</param>
public sealed record PipelineResult(long Number, RunState Status, long Created, long? DurationMs);

/// <param name="Commands">In the log's order.</param>
/// <param name="IsComplete">False if the log has more commands than are listed.</param>
/// <param name="Styles">In the log's order.</param>
public sealed record LogOutline(IReadOnlyList<LogCommand> Commands, bool IsComplete, IReadOnlyList<LogStyle> Styles);

/// <summary>Lets a reader draw a line in the right colours without the lines before it.</summary>
/// <param name="Line">A multiple of 250.</param>
/// <param name="Escapes">Escape sequences with the same effect on the style as the 250 lines before that line.</param>
public sealed record LogStyle(long Line, string Escapes);

/// <summary>The line that shows a command before its output.</summary>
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
