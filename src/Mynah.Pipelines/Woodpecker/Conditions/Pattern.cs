using System.Buffers;
using Mynah.Pipelines.Patterns;
using Mynah.Pipelines.Yaml;

namespace Mynah.Pipelines.Woodpecker.Conditions;

/// <summary>A filter's glob as written. <paramref name="Glob"/> is null if the pattern is malformed.</summary>
internal sealed record Pattern(YamlScalar Source, Glob? Glob)
{
    private static readonly SearchValues<char> Special = SearchValues.Create("*?]}/\\");

    /// <summary>The literal suffix of every match.</summary>
    public string Ending { get; } = Source.Text[(Source.Text.AsSpan().LastIndexOfAny(Special) + 1)..];
}
