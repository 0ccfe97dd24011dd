using Mynah.Pipelines.Yaml;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Woodpecker.Conditions;

internal sealed record AxisPattern(string Axis, Pattern Pattern);

/// <summary>Every included pair must match. The excluded pairs exclude a combination only if they all match.</summary>
internal sealed record MatrixFilter(YamlEntry Entry, List<AxisPattern> Include, List<AxisPattern> Exclude)
    : Filter(Entry)
{
    public override string? Evaluate(Matcher matcher, Scope scope)
    {
        string ValueOf(AxisPattern pair) => scope.Variables.Matrix.GetValueOrDefault(pair.Axis, "");
        bool Matches(AxisPattern pair) => matcher.Matches(pair.Pattern, ValueOf(pair));

        if (Exclude.Count > 0 && Exclude.TrueForAll(Matches))
        {
            return "matrix: this combination is excluded";
        }

        return Include.Find(pair => !Matches(pair)) is { } missed
            ? $"matrix: {missed.Axis} {Quote(ValueOf(missed))} does not match {Quote(missed.Pattern.Source.Text)}"
            : null;
    }
}
