using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Yaml;

namespace Mynah.Pipelines.Woodpecker.Workflows;

/// <summary>The keys that say where and when a workflow may start: labels, approval and concurrency.</summary>
internal static class WorkflowOptions
{
    public static Dictionary<string, IReadOnlyList<string>> ReadLabels(YamlMapping root, Scope scope)
    {
        var labels = new Dictionary<string, IReadOnlyList<string>>();
        if (root["platform"] is { } platform)
        {
            scope.Deprecated(platform, "move it under \"labels\"");
            Add(platform);
        }

        foreach (var label in scope.Read.Map(root["labels"])?.Entries ?? [])
        {
            Add(label);
        }

        // Set last: an agent that is kept for one repository must not be open to a file that claims its name.
        labels["repo"] = [scope.Trigger.Repository.FullName];
        return labels;

        void Add(YamlEntry label)
        {
            var values = NodeReader.OneOrMany(label)
                .Select(value => scope.Read.Text(label with { Value = value }))
                .OfType<string>()
                .Where(text => text.Length > 0)
                .ToList();
            if (values.Count > 0)
            {
                labels[label.Name] = values;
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

    public static Approval? ReadApproval(YamlEntry? entry, Scope scope)
    {
        var read = scope.Read;
        if (entry?.Value is not YamlMapping map)
        {
            return read.Boolean(entry) == true ? new Approval([]) : null;
        }

        // A slip here would let a workflow through that was meant to wait, so it is no mere warning.
        var misspelt = map.Find("required") is null && map.Entries.Any(one => one.Name != "timeout")
            ? read.Missing(map, "required", "\"approval\" does not say whether it is required")
            : null;
        read.WarnOfUnknownKeys(map, Keys.Approval, misspelt);
        var approval = new Approval(ReadApprovers(map["approvers"], read), scope.ReadDuration(map["timeout"]));
        return read.Boolean(map["required"]) == true ? approval : null;
    }

    /// <summary>Users by name, and teams by name after an <c>@</c>, which no user's name starts with.</summary>
    private static List<string> ReadApprovers(YamlEntry? entry, NodeReader read)
    {
        if (entry?.Value is not YamlMapping map)
        {
            return [.. read.Strings(entry).Select(user => user.Text)];
        }

        read.WarnOfUnknownKeys(map, Keys.Approvers);
        return
        [
            .. read.Strings(map["users"]).Select(user => user.Text),
            .. read.Strings(map["teams"]).Select(team => "@" + team.Text.TrimStart('@')),
        ];
    }
}
