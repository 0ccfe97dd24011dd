using System.CommandLine;
using Mynah.Cli.Commands;
using Mynah.Cli.Projects;
using Mynah.Cli.Terminals;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Scheduling;

namespace Mynah.Cli.Planning;

/// <summary>The options that select part of a pipeline.</summary>
internal sealed class SelectionOptions
{
    private readonly Option<string[]> _workflows =
        Options.List("--workflow", "NAME", "Only this workflow or matrix combination, or the tasks of this Agola run");

    private readonly Option<string[]> _steps =
        Options.List("--step", "[WORKFLOW/]NAME", "Only this step, with its clone, restores and services");

    private readonly Option<bool> _withDependencies =
        Options.Flag("--with-deps", "Also the workflows that the picked ones depend on");

    public SelectionOptions(Command command)
    {
        command.Options.Add(_workflows);
        command.Options.Add(_steps);
        command.Options.Add(_withDependencies);
    }

    /// <summary>Applies the selection, and warns about artifacts that the selected part will lack.</summary>
    public Plan Apply(ParseResult given, Project project, Plan whole)
    {
        var selection = Read(given);
        if (selection.FindUnknownName(whole) is var (kind, message))
        {
            throw new InputException($"--{kind}: {message}");
        }

        var part = selection.Apply(whole);
        if (selection.IsPartial())
        {
            Messages.Show([.. Selection.WarnOfMissingArtifacts(whole, part).Distinct().Select(project.Relocate)]);
        }

        return part;
    }

    public Selection Read(ParseResult given)
    {
        var selection = new Selection(
            given.GetValue(_workflows) ?? [],
            given.GetValue(_steps) ?? [],
            given.GetValue(_withDependencies));
        return selection.WithDependencies && !selection.IsPartial()
            ? throw new InputException("--with-deps needs --workflow or --step")
            : selection;
    }
}
