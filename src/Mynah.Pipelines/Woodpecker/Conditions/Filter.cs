using Mynah.Pipelines.Yaml;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Woodpecker.Conditions;

/// <summary>One key of a <c>when</c> entry.</summary>
internal abstract record Filter(YamlEntry Entry)
{
    /// <summary>Returns why the filter does not match, or null if it matches.</summary>
    public abstract string? Evaluate(Matcher matcher, Scope scope);

    protected static string Listed(IReadOnlyList<string> texts)
    {
        const int Shown = 5;
        var more = texts.Count > Shown ? $" or {texts.Count - Shown} more" : "";
        return string.Join(", ", texts.Take(Shown).Select(Quote)) + more;
    }

    protected static string Listed(List<Pattern> patterns) => Listed(patterns.ConvertAll(one => one.Source.Text));
}
