using Mynah.Cli.Reporting;
using Mynah.Cli.Terminals;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Plans;

namespace Mynah.Cli.Commands;

/// <summary>
/// Formats a plan as text: the workflow graph, then each workflow's step graph. A graph is drawn as numbered layers
/// whose members can run in parallel, followed by the skipped items.
/// </summary>
internal sealed class PlanText(Plan plan, Palette palette)
{
    private const int MaxColumnWidth = 40;

    public override string ToString()
    {
        var layers = Running(plan.Workflows, workflow => workflow.Skip)
            .GroupBy(id => plan.Workflows[id].Stage)
            .OrderBy(stage => stage.Key)
            .SelectMany(stage => Layers.Of([.. stage], id => plan.Workflows[id].Needs.Select(need => need.Workflow)))
            .ToList();
        var running = layers.SelectMany(layer => layer).Select(id => plan.Workflows[id]).ToList();
        var steps = running.Sum(workflow => workflow.Steps.Count(step => step.Skip is null));
        var total = $"{running.Count} of {DisplayText.Count(plan.Workflows.Count, "workflow")} would run, "
            + $"with {DisplayText.Count(steps, "step")}";
        return string.Join('\n', [.. Overview(layers), .. running.SelectMany(Steps), total]);
    }

    /// <summary>Returns null for a built-in step, which has no image.</summary>
    public static string? ImageOf(Workflow workflow, Step step) => step.Action switch
    {
        RunContainer run => run.Container.Image,
        StartMain main => main.Container.Image,
        RunInMain => workflow.Steps.Select(other => other.Action).OfType<StartMain>().First().Container.Image,
        _ => null,
    };

    private IEnumerable<string> Overview(List<List<int>> layers)
    {
        var titles = Column(plan.Workflows.Select(DisplayText.Title));
        var nodes = plan.Workflows.Select((workflow, id) =>
            new Node(titles[id], "", workflow.Skip, PlanNotes.Of(plan, workflow)));
        return Draw("Workflows", [.. nodes], layers);
    }

    private IEnumerable<string> Steps(Workflow workflow)
    {
        var layers = Layers.Of(Running(workflow.Steps, step => step.Skip), id => workflow.Steps[id].After);
        var direct = Layers.Direct(layers, id => workflow.Steps[id].After);
        var names = Column(workflow.Steps.Select(step => step.Name));
        var images = Column(workflow.Steps.Select(step => ImageOf(workflow, step) ?? "(built in)"));
        var nodes = workflow.Steps.Select((step, id) => new Node(
            names[id],
            images[id] + "  ",
            step.Skip,
            PlanNotes.Of(step, direct.GetValueOrDefault(id, []).ConvertAll(earlier => workflow.Steps[earlier]))));
        return Draw($"Steps of {DisplayText.Title(workflow)}", [.. nodes], layers);
    }

    private IEnumerable<string> Draw(string heading, List<Node> nodes, List<List<int>> layers)
    {
        yield return palette.Bold(heading);
        var width = $"{layers.Count}".Length + 1;
        foreach (var (depth, layer) in layers.Index())
        {
            foreach (var (place, id) in layer.Index())
            {
                var number = (place == 0 ? $"{depth + 1}" : "").PadLeft(width);
                var branch = layer.Count == 1 ? '─' : place == 0 ? '┬' : place < layer.Count - 1 ? '├' : '└';
                var (name, image, _, notes) = nodes[id];
                yield return $"{palette.Dim($"{number} {branch}")} {name}  {palette.Dim(image)}{notes}".TrimEnd();
            }
        }

        foreach (var node in nodes.Where(node => node.Skip is not null))
        {
            var reason = DiagnosticText.Sanitize(DisplayText.Reason(node.Skip!));
            yield return palette.Dim($"{"-".PadLeft(width)}   {node.Name}  {node.Image}skipped: {reason}");
        }

        yield return "";
    }

    private static List<int> Running<T>(IReadOnlyList<T> nodes, Func<T, Skip?> skip) =>
        [.. Enumerable.Range(0, nodes.Count).Where(id => skip(nodes[id]) is null)];

    private static List<string> Column(IEnumerable<string> cells)
    {
        var texts = cells.Select(DiagnosticText.Sanitize).ToList();
        var width = Math.Min(texts.Select(text => text.Length).DefaultIfEmpty().Max(), MaxColumnWidth);
        return texts.ConvertAll(text => text.PadRight(width));
    }

    private sealed record Node(string Name, string Image, Skip? Skip, string Notes);
}
