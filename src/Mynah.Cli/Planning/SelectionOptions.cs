using System.CommandLine;
using Mynah.Cli.Commands;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Scheduling;

namespace Mynah.Cli.Planning;

/// <summary>The options that pick a part of a pipeline.</summary>
internal sealed class SelectionOptions
{
    private readonly Option<string[]> _workflows =
        Options.List("--workflow", "NAME", "Only this workflow, or the tasks of this Agola run");

    private readonly Option<string[]> _steps =
        Options.List("--step", "NAME", "Only this step, with its clone, restores and services");

    public SelectionOptions(Command command)
    {
        command.Options.Add(_workflows);
        command.Options.Add(_steps);
    }

    public Plan Apply(ParseResult given, Plan plan)
    {
        var selection = Read(given);
        var unknown = selection.Workflows
            .FirstOrDefault(name => !plan.Workflows.Any(workflow => Selection.Picks(name, workflow)));
        if (unknown is not null)
        {
            throw Refuse("workflow", unknown, plan.Workflows.Select(workflow => workflow.Name));
        }

        var steps = plan.Workflows
            .Where(workflow => selection.Workflows.Count == 0
                || selection.Workflows.Any(name => Selection.Picks(name, workflow)))
            .SelectMany(workflow => workflow.Steps.Select(step => step.Name))
            .ToList();
        return selection.Steps.FirstOrDefault(name => !steps.Contains(name)) is { } missing
            ? throw Refuse("step", missing, steps)
            : selection.Apply(plan);
    }

    public Selection Read(ParseResult given) => new(given.GetValue(_workflows) ?? [], given.GetValue(_steps) ?? []);

    private static RefusalException Refuse(string what, string name, IEnumerable<string> names) => new(
        $"--{what}: there is no {what} \"{name}\"; "
        + (Spelling.Suggest(name, names) ?? $"there are: {string.Join(", ", names.Distinct().Take(30))}"));
}
