using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Yaml;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Agola;

/// <summary>Reads the field types that Agola's objects share.</summary>
internal sealed class FieldReader(DiagnosticBag diagnostics, VariableResolver variables, bool isGenerated)
{
    private const string FromVariable = "from_variable";

    private readonly HashSet<(Severity, string)> _located = [];

    public NodeReader Nodes { get; private set; } = new(diagnostics);

    public VariableResolver Variables => variables;

    public DiagnosticBag Diagnostics => Nodes.Diagnostics;

    /// <summary>
    /// A generated config has no source lines, so its diagnostics name the run and the task instead. Only the first
    /// location is reported, because one mistake in a function appears in every task that the function generates.
    /// </summary>
    public T Within<T>(string place, Func<T> read)
    {
        if (!isGenerated)
        {
            return read();
        }

        var outer = Nodes;
        Nodes = new(new DiagnosticBag());
        var result = read();
        foreach (var problem in Diagnostics.ToList().Where(found => _located.Add((found.Severity, found.Message))))
        {
            outer.Diagnostics.Add(problem with { Message = $"{place}: {problem.Message}" });
        }

        Nodes = outer;
        return result;
    }

    /// <summary>
    /// Returns a map with its known keys in lower case, because Agola ignores case. Warns of unknown keys.
    /// </summary>
    public YamlMapping? Object(YamlNode? node, string what, params string[] keys)
    {
        if (node is null || Nodes.Map(node, what) is not { } map)
        {
            return null;
        }

        List<YamlEntry> entries = [];
        var taken = map.Entries.Select(entry => entry.Name).Where(keys.Contains).ToHashSet();
        foreach (var entry in map.Entries)
        {
            var key = Array.Find(keys, key => key.Equals(entry.Name, StringComparison.OrdinalIgnoreCase));
            if (key is null || key == entry.Name)
            {
                entries.Add(entry);
            }
            else if (!taken.Add(key))
            {
                Diagnostics.Warning(entry.Key.Span, $"{Quote(entry.Name)} repeats \"{key}\"", "it is ignored");
            }
            else
            {
                entries.Add(entry with { Key = new(entry.Key.Span, key, entry.Key.Style, ScalarKind.Text) });
            }
        }

        var respelled = new YamlMapping(map.Span, entries);
        Nodes.WarnOfUnknownKeys(respelled, keys);
        return respelled;
    }

    /// <summary>Returns a scalar as written. Agola treats an empty scalar as absent.</summary>
    public YamlScalar? Scalar(YamlEntry? entry) => Nodes.Scalar(entry) is { Text: not "" } scalar ? scalar : null;

    public string? Text(YamlEntry? entry) => Scalar(entry)?.Text;

    public bool Flag(YamlEntry? entry) => Nodes.Boolean(entry) ?? false;

    /// <summary>A list of scalars, each as written.</summary>
    public List<YamlScalar> Scalars(YamlEntry? entry)
    {
        List<YamlScalar> scalars = [];
        foreach (var item in Nodes.List(entry))
        {
            if (item is YamlScalar { IsNull: false } scalar)
            {
                scalars.Add(scalar);
            }
            else
            {
                Diagnostics.Error(
                    item.Span,
                    $"an item of {Quote(entry!.Name)} must be text, not {item.Description}",
                    item.IsNull ? "remove the empty item" : "put quotes round the whole item");
            }
        }

        return scalars;
    }

    /// <summary>Reports a key that is absent or empty. The caller reports a value of the wrong type.</summary>
    public YamlEntry? Required(YamlMapping map, string key, string message)
    {
        if (map[key] is { Value: not (YamlScalar { Text: "" } or YamlSequence { Items: [] }) } entry)
        {
            return entry;
        }

        Nodes.Missing(map, key, message);
        return null;
    }

    /// <summary>Reads a folder in a container, where <c>~</c> is the home of the task's user.</summary>
    public string? Folder(YamlEntry? entry)
    {
        var scalar = Scalar(entry);
        if (scalar?.Text is ['~', not '/', ..])
        {
            Diagnostics.Error(
                scalar.Span,
                $"{Quote(scalar.Text)} names another user's home",
                "only \"~\" and \"~/\" are expanded; write the whole path");
        }

        return scalar?.Text;
    }

    public Dictionary<string, Value> Environment(YamlEntry? entry)
    {
        Dictionary<string, Value> environment = [];
        foreach (var variable in Nodes.Map(entry)?.Entries ?? [])
        {
            if (variable.Name == "" || variable.Name.AsSpan().ContainsAny('=', '\0'))
            {
                Diagnostics.Error(variable.Key.Span, $"{Quote(variable.Name)} can't be the name of a variable");
            }

            environment[variable.Name] = Value(variable);
        }

        return environment;
    }

    /// <summary>Reads literal text, or a reference to a project variable.</summary>
    public Value Value(YamlEntry? entry)
    {
        switch (entry?.Value)
        {
            case YamlScalar { IsNull: false } scalar:
                return Plans.Value.Of(scalar.Text);
            case YamlMapping map when map.Find(FromVariable) is { } source:
                Nodes.WarnOfUnknownKeys(map, [FromVariable]);
                if (source.Value is YamlScalar { IsNull: false } name)
                {
                    return variables.Resolve(name);
                }

                Nodes.Mismatch(source, "the name of a variable");
                break;
            case YamlMapping map:
                Diagnostics.Warning(
                    map.Span, $"{Quote(entry.Name)} is empty", "a map here takes its value with \"from_variable\"");
                break;
            case YamlSequence:
                Nodes.Mismatch(entry, "text or {from_variable: name}");
                break;
        }

        return Plans.Value.Of("");
    }
}
