using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Files;

namespace Mynah.Pipelines.Yaml;

/// <summary>Text to parse, which need not be the text that the user wrote.</summary>
/// <param name="Text">What the parser sees.</param>
/// <param name="Locate">Maps a range of offsets in the text to a span in the user's file.</param>
internal sealed record YamlSource(string Text, Func<int, int, SourceSpan> Locate)
{
    /// <summary>Fills in the placeholders of a scalar that was parsed between two offsets.</summary>
    public Func<YamlScalar, int, int, YamlScalar>? Fill { get; init; }

    public MergeOrder MergeOrder { get; init; }

    public static YamlSource Of(TextFile file) => new(file.Text, file.SpanOf);
}
