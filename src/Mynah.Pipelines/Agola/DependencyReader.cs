using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Planning;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Woodpecker;
using Mynah.Pipelines.Yaml;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Pipelines.Agola;

/// <summary>Reads <c>depends</c> in the tasks of one run.</summary>
internal sealed class DependencyReader(FieldReader fields, List<Named> tasks)
{
    private const int MaxNamedInCycle = 10;

    private static readonly Dictionary<string, Outcomes> Conditions = new()
    {
        ["on_success"] = Outcomes.Success,
        ["on_failure"] = Outcomes.Failure,
        ["on_skipped"] = Outcomes.Skipped,
    };

    private readonly Dictionary<string, int> _positions =
        tasks.Index().DistinctBy(task => task.Item.Name).ToDictionary(task => task.Item.Name, task => task.Index);

    private DiagnosticBag Diagnostics => fields.Diagnostics;

    /// <summary>Returns each task's dependencies, given the id of the run's first workflow.</summary>
    public List<List<Dependency>> Read(int firstId)
    {
        var links = tasks.ConvertAll(ReadLinks);
        ReportCycle(links);
        return links.ConvertAll(own => own.ConvertAll(link => new Dependency(firstId + link.Parent, link.Accepts)));
    }

    private List<Link> ReadLinks(Named task)
    {
        List<Link> links = [];
        HashSet<int> seen = [];
        foreach (var node in fields.Nodes.List(task.Fields["depends"]))
        {
            var (name, conditions) = Unwrap(node);
            var accepts = ReadConditions(conditions);
            if (name is null)
            {
                continue;
            }

            if (name.Text == "" || !_positions.TryGetValue(name.Text, out var parent))
            {
                // A suggestion compares against every name, so skip it for errors that will not be shown.
                var isShown = Diagnostics.ErrorCount < Limits.MaxDiagnostics;
                Diagnostics.Error(
                    name.Span,
                    $"task {Quote(task.Name)} depends on {Quote(name.Text)}, which is no task of its run",
                    isShown ? Spelling.Suggest(name.Text, _positions.Keys) : null);
            }
            else if (seen.Add(parent))
            {
                links.Add(new(parent, accepts, name.Span));
            }
            else
            {
                Diagnostics.Error(
                    name.Span,
                    $"task {Quote(task.Name)} depends on {Quote(name.Text)} twice",
                    "put all the conditions in one entry");
            }
        }

        return links;
    }

    private (YamlScalar? Name, YamlEntry? Conditions) Unwrap(YamlNode node)
    {
        switch (node)
        {
            case YamlScalar { IsNull: false } name:
                return (name, null);
            case YamlMapping { Entries: [{ Value: YamlSequence } only] }:
                return (only.Key, only);
            case YamlMapping when fields.Object(node, "a dependency", "task", "conditions") is { } map:
                var task = fields.Required(map, "task", "the dependency needs a \"task\", or a list of conditions");
                return (fields.Scalar(task), map["conditions"]);
            default:
                Diagnostics.Error(node.Span, $"a dependency must be a name or a map, not {node.Description}");
                return (null, null);
        }
    }

    private Outcomes ReadConditions(YamlEntry? entry)
    {
        var names = fields.Scalars(entry);
        var accepts = names.Count == 0 ? Outcomes.Success : Outcomes.None;
        foreach (var name in names)
        {
            if (!Conditions.TryGetValue(name.Text, out var outcome))
            {
                Diagnostics.Warning(
                    name.Span,
                    $"the condition {Quote(name.Text)} is unknown, and never holds",
                    Spelling.Suggest(name.Text, Conditions.Keys) ?? $"use {string.Join(", ", Conditions.Keys)}");
            }

            accepts |= outcome;
        }

        return accepts;
    }

    private void ReportCycle(List<List<Link>> links)
    {
        if (Graph.FindCycle(links.ConvertAll(own => own.ConvertAll(link => link.Parent))) is not { } cycle)
        {
            return;
        }

        var names = cycle.ConvertAll(task => Quote(tasks[task].Name));
        names = names.Count > MaxNamedInCycle ? [.. names[..MaxNamedInCycle], "..."] : names;
        Diagnostics.Error(
            links[cycle[0]].First(link => link.Parent == cycle[1]).Source,
            $"circular dependency: {string.Join(" -> ", names)}");
    }

    private sealed record Link(int Parent, Outcomes Accepts, SourceSpan Source);
}
