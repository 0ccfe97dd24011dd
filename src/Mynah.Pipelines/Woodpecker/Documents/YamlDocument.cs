using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Files;
using Mynah.Pipelines.Woodpecker.Substitution;
using Mynah.Pipelines.Yaml;

namespace Mynah.Pipelines.Woodpecker.Documents;

/// <summary>A YAML file. Substitution works on its whole text, which is then parsed again.</summary>
internal sealed class YamlDocument(TextFile file, List<Piece>? pieces, YamlMapping raw)
    : Document(NameOf(file.Path), raw)
{
    public override long Size => Math.Max(file.Text.Length, base.Size);

    public static YamlDocument? Read(TextFile file, DiagnosticBag diagnostics)
    {
        var pieces = TemplateParser.Parse(file.Text, file.SpanOf, diagnostics);
        if (pieces is [] or [Literal { Text.Length: > 1 }])
        {
            return Parse(YamlSource.Of(file), diagnostics) is { } plain ? new YamlDocument(file, null, plain) : null;
        }

        // Substitution may fix errors that still leave a tree. The second parse reports any that remain.
        var first = new DiagnosticBag();
        if (Parse(YamlSource.Of(file), first) is { } raw)
        {
            return new YamlDocument(file, pieces, raw);
        }

        foreach (var diagnostic in first.ToList())
        {
            diagnostics.Add(diagnostic);
        }

        return null;
    }

    public override YamlMapping? Substitute(Expander expander, DiagnosticBag diagnostics) =>
        pieces is null ? Raw : Parse(SubstitutedText.Of(file, pieces, expander), diagnostics);

    /// <summary><see cref="RepeatedKeys"/> checks the maps once they are substituted.</summary>
    private static YamlMapping? Parse(YamlSource source, DiagnosticBag diagnostics) =>
        AsWorkflow(YamlParser.ParseUnchecked(source, diagnostics), diagnostics);
}
