using System.Text;
using Mynah.Pipelines.Diagnostics;

namespace Mynah.Pipelines.Yaml;

/// <summary>YAML's standard tags on scalars, such as <c>!!str 1.10</c>.</summary>
internal static class Tags
{
    private const string Standard = "tag:yaml.org,2002:";

    public static YamlScalar Apply(string tag, YamlScalar scalar, DiagnosticBag diagnostics)
    {
        var name = tag.StartsWith(Standard, StringComparison.Ordinal) ? "!!" + tag[Standard.Length..] : tag;
        var found = ScalarTypes.KindOf(scalar.Text);
        switch (name, found)
        {
            case ("!!str" or "!!timestamp" or "!!merge", _):
                return Retyped(scalar, scalar.Text, ScalarKind.Text);
            case ("!!null", ScalarKind.Null) or ("!!bool", ScalarKind.Boolean) or ("!!int", ScalarKind.WholeNumber):
            case ("!!float", ScalarKind.RealNumber):
                return Retyped(scalar, scalar.Text, found);
            case ("!!float", ScalarKind.WholeNumber):
                return Retyped(scalar, ScalarTypes.Print(scalar.Text, found), ScalarKind.RealNumber);
            case ("!!binary", _) when FromBase64(scalar.Text) is { } text:
                return Retyped(scalar, text, ScalarKind.Text);
            case ("!!null" or "!!bool" or "!!int" or "!!float" or "!!binary" or "!!map" or "!!seq", _):
                diagnostics.Error(scalar.Span, $"{DiagnosticText.Quote(scalar.Text)} is not a valid {name}");
                return scalar;
            default:
                // "- ! grep x" is the usual way to get here, and it would run the command without its negation.
                diagnostics.Warning(
                    scalar.Span,
                    $"YAML reads {DiagnosticText.Quote(name)} as a tag and drops it",
                    "text that starts with ! needs quotes");
                return Retyped(scalar, scalar.Text, ScalarKind.Text);
        }
    }

    private static YamlScalar Retyped(YamlScalar scalar, string text, ScalarKind kind) =>
        new(scalar.Span, text, scalar.Style, kind)
        {
            IsSubstituted = scalar.IsSubstituted,
            Insertions = scalar.Insertions,
        };

    private static string? FromBase64(string text)
    {
        var bytes = new byte[text.Length];
        return Convert.TryFromBase64String(text, bytes, out var count)
            ? Encoding.UTF8.GetString(bytes, 0, count)
            : null;
    }
}
