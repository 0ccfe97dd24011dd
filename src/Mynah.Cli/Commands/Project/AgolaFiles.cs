using Mynah.Cli.Planning;
using Mynah.Cli.Projects;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Yaml;
using Mynah.Protocol.Api;

namespace Mynah.Cli.Commands;

/// <summary>Reads the files that Agola's commands take. The path <c>-</c> means stdin.</summary>
internal sealed class AgolaFiles(DiagnosticBag diagnostics)
{
    private readonly NodeReader _nodes = new(diagnostics);

    /// <summary>Reads a secret file: a map of names to values.</summary>
    public static Dictionary<string, string> ReadSecret(string path) => ValuesFile.Read(Locate(path)).ToMap();

    /// <summary>Reads a variable file: a list of <c>secret_name</c>, <c>secret_var</c> and <c>when</c>.</summary>
    public static List<VariableValue> ReadVariable(string path)
    {
        var diagnostics = new DiagnosticBag();
        var file = InputFile.ReadText(Locate(path), diagnostics);
        var root = file is null ? null : YamlParser.Parse(file, diagnostics);
        if (root is not YamlSequence { Items.Count: > 0 } && !diagnostics.HasErrors)
        {
            // The error quotes no source line, because the user may have passed a secret file by mistake.
            throw new InputException($"{path} must hold a list of values, each with secret_name and secret_var");
        }

        var values = (root as YamlSequence)?.Items.Select(new AgolaFiles(diagnostics).ReadValue).ToList();
        return diagnostics.HasErrors ? throw new InputException(diagnostics.ToList()) : values!;
    }

    private static string Locate(string path) => path == "-" ? "/dev/stdin" : path;

    private VariableValue ReadValue(YamlNode node)
    {
        var value = Known(_nodes.Map(node, "a value"), "secret_name", "secret_var", "when");
        if (value is not null && value["secret_name"] is null)
        {
            diagnostics.Error(node.Span, "this value has no \"secret_name\"");
        }

        var when = Known(_nodes.Map(value?["when"]), "branch", "tag", "ref");
        return new VariableValue(
            _nodes.Text(value?["secret_name"]),
            _nodes.Text(value?["secret_var"]),
            when is null ? null : new(Patterns(when["branch"]), Patterns(when["tag"]), Patterns(when["ref"])));
    }

    private RefPatterns? Patterns(YamlEntry? entry) => entry?.Value switch
    {
        null => null,
        YamlMapping sides => new(Names(Known(sides, "include", "exclude")!["include"]), Names(sides["exclude"])),
        _ => new(Names(entry)),
    };

    private List<string> Names(YamlEntry? entry) => [.. _nodes.Strings(entry).Select(name => name.Text)];

    /// <summary>
    /// Reports unknown keys as errors. If a misspelt condition were ignored, every branch would get the value.
    /// </summary>
    private YamlMapping? Known(YamlMapping? map, params string[] keys)
    {
        foreach (var entry in map?.Entries.Where(entry => !keys.Contains(entry.Name)) ?? [])
        {
            var hint = Spelling.Suggest(entry.Name, keys) ?? $"the keys here are {string.Join(", ", keys)}";
            diagnostics.Error(entry.Key.Span, $"unknown key {DiagnosticText.Quote(entry.Name)}", hint);
        }

        return map;
    }
}
