using Mynah.Cli.Projects;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Files;
using Mynah.Pipelines.Yaml;

namespace Mynah.Cli.Planning;

/// <summary>A file of secrets or variables: a YAML or JSON map, or lines of <c>NAME=value</c>.</summary>
internal static class ValuesFile
{
    private const string Shapes = "write a map of names to text, or lines of NAME=value";

    public static List<KeyValuePair<string, string>> Read(string path)
    {
        var diagnostics = new DiagnosticBag();
        var values = InputFile.ReadText(path, diagnostics) switch
        {
            null => [],
            var file when DotEnv.Recognises(file) => DotEnv.Parse(file, diagnostics),
            var file => ParseMap(file, diagnostics),
        };

        // The line itself is not shown, and neither is a word of it, since it holds a secret.
        return diagnostics.HasErrors
            ? throw new RefusalException(
                [.. diagnostics.ToList().Select(problem => problem with { SourceLine = null })])
            : values;
    }

    private static List<KeyValuePair<string, string>> ParseMap(TextFile file, DiagnosticBag diagnostics)
    {
        var syntax = new DiagnosticBag();
        var root = YamlParser.Parse(file, syntax);
        foreach (var problem in syntax.ToList())
        {
            diagnostics.Add(problem with
            {
                Message = WithoutQuotations(problem.Message),
                Hint = "put a value with special characters in quotes",
            });
        }

        if (root is not YamlMapping map)
        {
            if (root is { IsNull: false })
            {
                diagnostics.Error(root.Span, $"the file holds {root.Description}", Shapes);
            }

            return [];
        }

        var values = new List<KeyValuePair<string, string>>();
        foreach (var entry in map.Entries)
        {
            if (entry.Value is YamlScalar value)
            {
                values.Add(new(entry.Name, value.IsNull ? "" : value.Text));
            }
            else
            {
                diagnostics.Error(
                    entry.Value.Span,
                    $"\"{entry.Name}\" is {entry.Value.Description}, not text",
                    "put it in quotes");
            }
        }

        return values;
    }

    private static string WithoutQuotations(string message) =>
        message.IndexOf('"') is >= 0 and var start
            ? $"{message[..start]}\"…{message[message.LastIndexOf('"')..]}"
            : message;
}
