using Mynah.Cli.Projects;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Files;
using Mynah.Pipelines.Yaml;

namespace Mynah.Cli.Planning;

/// <summary>
/// Reads secrets or variables from a YAML or JSON map, or from lines of <c>NAME=value</c>. Errors give a position but
/// never quote the file: in a malformed file, even an apparent name may be part of a secret.
/// </summary>
internal static class ValuesFile
{
    private const string Quote = "put a value with special characters in quotes";

    public static List<KeyValuePair<string, string>> Read(string path)
    {
        var diagnostics = new DiagnosticBag();
        var decoding = new DiagnosticBag();
        var values = InputFile.ReadText(path, decoding) switch
        {
            null => [],
            var file when DotEnv.Recognises(file) => DotEnv.Parse(file, diagnostics),
            var file => ParseMap(file, diagnostics),
        };

        foreach (var problem in decoding.ToList())
        {
            diagnostics.Error(problem.Span, "this is not UTF-8 or UTF-16 text", problem.Hint);
        }

        return diagnostics.HasErrors ? throw new InputException(diagnostics.ToList()) : values;
    }

    private static List<KeyValuePair<string, string>> ParseMap(TextFile file, DiagnosticBag diagnostics)
    {
        var syntax = new DiagnosticBag();
        var root = YamlParser.Parse(file, syntax);

        // Warnings become errors, because they mean that part of a value was dropped, for example as a YAML tag.
        foreach (var problem in syntax.ToList())
        {
            diagnostics.Error(
                problem.Span,
                "this cannot be read as YAML or JSON",
                $"{Quote}, indent with spaces, and give each name once");
        }

        if (root is YamlMapping map)
        {
            return [.. map.Entries.Select(entry => KeyValuePair.Create(entry.Name, TextOf(entry, file, diagnostics)))];
        }

        if (root is { IsNull: false })
        {
            var shapes = "write a map of names to text, or lines of NAME=value";
            diagnostics.Error(root.Span, $"the file holds {(root is YamlScalar ? "no names" : "a list")}", shapes);
        }

        return [];
    }

    private static string TextOf(YamlEntry entry, TextFile file, DiagnosticBag diagnostics)
    {
        if (entry.Value is not YamlScalar value)
        {
            var found = entry.Value is YamlMapping ? "a map" : "a list";
            diagnostics.Error(entry.Value.Span, $"this value is {found}, not text", Quote);
            return "";
        }

        if (value.IsNull && file.Line(entry.Key.Span.Line)?.Split(':', 2) is [_, var rest] && rest.Trim() is ['&', ..])
        {
            diagnostics.Error(entry.Key.Span, "this value starts with &, so YAML reads it as an anchor", Quote);
        }

        return value.IsNull ? "" : value.Text;
    }
}
