using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Yaml;

namespace Mynah.Pipelines.Woodpecker.Workflows;

/// <summary>The keys that say where and when a workflow may start: labels and concurrency.</summary>
internal static class WorkflowOptions
{
    public static Dictionary<string, IReadOnlyList<string>> ReadLabels(YamlMapping root, Scope scope)
    {
        var labels = new Dictionary<string, IReadOnlyList<string>>();
        if (root["platform"] is { } platform)
        {
            scope.Deprecated(platform, "move it under \"labels\"");
            Add(platform.Name, scope.ReadExtension(platform, ReadLabel));
        }

        foreach (var label in scope.Read.Map(root["labels"])?.Entries ?? [])
        {
            if (!scope.Dialect.HasLabelSyntax)
            {
                Add(label.Name, ReadLabel(label, scope));
            }
            else if (!label.Name.StartsWith("crowci", StringComparison.Ordinal))
            {
                Add(label.Name, [.. ReadLabel(label, scope).SelectMany(value => value.Split('|'))]);
            }
        }

        // Set last, so a config cannot use this label to reach an agent that is reserved for another repository.
        labels["repo"] = [scope.Trigger.Repository.FullName];
        return labels;

        void Add(string name, List<string> values)
        {
            if (values.Count > 0)
            {
                labels[name] = values;
            }
        }
    }

    public static Concurrency? ReadConcurrency(YamlEntry? entry, string workflow, Scope scope)
    {
        var map = entry?.Value as YamlMapping;
        if (map is not null)
        {
            scope.Read.WarnOfUnknownKeys(map, Keys.Concurrency);
        }

        var limit = scope.Read.WholeNumber(map is null ? entry : map["limit"]) ?? 0;
        var group = scope.Read.Text(map?["group"]) is { Length: > 0 } named ? named : workflow;
        return limit > 0 ? new Concurrency(limit, group) : null;
    }

    private static List<string> ReadLabel(YamlEntry? label, Scope scope) =>
    [
        .. NodeReader.OneOrMany(label)
            .Select(value => scope.Read.Text(label! with { Value = value }))
            .OfType<string>()
            .Where(text => text.Length > 0),
    ];
}
