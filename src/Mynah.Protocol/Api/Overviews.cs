using System.Text.Json.Serialization;

namespace Mynah.Protocol.Api;

/// <summary>The fields of a pipeline that a history chart needs.</summary>
/// <param name="Number">The pipeline's number.</param>
/// <param name="Status">The pipeline's status.</param>
/// <param name="Created">Unix seconds.</param>
/// <param name="DurationMs">Set once the pipeline has ended, if it had started.</param>
public sealed record PipelineResult(long Number, RunState Status, long Created, long? DurationMs);

/// <param name="Commands">The commands, in log order.</param>
/// <param name="IsComplete">False if the list of commands is truncated.</param>
/// <param name="Styles">The style checkpoints, in log order.</param>
public sealed record LogOutline(IReadOnlyList<LogCommand> Commands, bool IsComplete, IReadOnlyList<LogStyle> Styles);

/// <summary>A checkpoint that lets a viewer colour a line without loading the lines before it.</summary>
/// <param name="Line">A multiple of 250.</param>
/// <param name="Escapes">Escape sequences with the same effect on the style as the previous 250 lines.</param>
public sealed record LogStyle(long Line, string Escapes);

/// <summary>The line that shows a command before its output.</summary>
/// <param name="Line">The zero-based line number.</param>
/// <param name="TimeMs">Milliseconds since the step started.</param>
public sealed record LogCommand(long Line, long TimeMs);

/// <param name="Lines">The zero-based numbers of the matching lines.</param>
/// <param name="IsComplete">False if the list is truncated.</param>
public sealed record LogMatches(IReadOnlyList<long> Lines, bool IsComplete);

[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(List<PipelineResult>))]
[JsonSerializable(typeof(LogOutline))]
[JsonSerializable(typeof(LogMatches))]
internal sealed partial class OverviewJson : JsonSerializerContext;
