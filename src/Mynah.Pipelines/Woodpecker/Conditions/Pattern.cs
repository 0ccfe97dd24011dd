using System.Buffers;
using Mynah.Pipelines.Patterns;
using Mynah.Pipelines.Yaml;

namespace Mynah.Pipelines.Woodpecker.Conditions;

/// <summary>A filter's glob as it was written. A malformed one has no <paramref name="Glob"/>.</summary>
internal sealed record Pattern(YamlScalar Source, Glob? Glob)
{
    private static readonly SearchValues<char> Special = SearchValues.Create("*?]}/\\");

    /// <summary>What every match ends with.</summary>
    public string Ending { get; } = Source.Text[(Source.Text.AsSpan().LastIndexOfAny(Special) + 1)..];
}
