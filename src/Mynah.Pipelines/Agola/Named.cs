using System.Text;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Yaml;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Agola;

/// <summary>A run or a task, with the source position of its name.</summary>
internal sealed record Named(string Name, SourceSpan Source, YamlMapping Fields)
{
    private const int MaxNameBytes = 100;

    /// <summary>Keeps an item with an invalid name, so that the item's other problems are reported too.</summary>
    public static List<Named> ReadList(YamlEntry? entry, string kind, string[] keys, FieldReader fields)
    {
        List<Named> items = [];
        Dictionary<string, SourceSpan> seen = [];
        foreach (var node in fields.Nodes.List(entry))
        {
            if (fields.Object(node, $"a {kind}", keys) is not { } map)
            {
                continue;
            }

            var name = fields.Scalar(fields.Required(map, "name", $"the {kind} has no name"));
            items.Add(new(name?.Text ?? "", name?.Span ?? map.Span, map));
            if (name is not null && Encoding.UTF8.GetByteCount(name.Text) > MaxNameBytes)
            {
                // Drop the overlong name, because every task would hold a copy of its run's name.
                items[^1] = items[^1] with { Name = "" };
                fields.Diagnostics.Error(
                    name.Span, $"the {kind} name {Quote(name.Text)} is longer than the limit of {MaxNameBytes} bytes");
            }
            else if (name is not null && !seen.TryAdd(name.Text, name.Span))
            {
                fields.Diagnostics.Error(
                    name.Span,
                    $"two {kind}s are named {Quote(name.Text)}",
                    seen[name.Text] == name.Span ? null : $"the first is on line {seen[name.Text].Line}");
            }
        }

        return items;
    }
}
