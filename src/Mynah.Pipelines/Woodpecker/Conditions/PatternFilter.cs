using Mynah.Pipelines.Yaml;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Woodpecker.Conditions;

/// <summary>Compares one value with patterns. An exclude wins, and an empty include list matches everything.</summary>
internal sealed record PatternFilter(YamlEntry Entry, string Fact, List<Pattern> Include, List<Pattern> Exclude)
    : Filter(Entry)
{
    public override string? Evaluate(Matcher matcher, Scope scope)
    {
        if (Exclude.Find(pattern => matcher.Matches(pattern, Fact)) is { } excluded)
        {
            return $"{Entry.Name} {Quote(Fact)} is excluded by {Quote(excluded.Source.Text)}";
        }

        return Include.Count == 0 || Include.Exists(pattern => matcher.Matches(pattern, Fact))
            ? null
            : $"{Entry.Name} {Quote(Fact)} does not match {Listed(Include)}";
    }
}
