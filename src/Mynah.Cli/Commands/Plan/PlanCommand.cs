using System.CommandLine;
using Mynah.Cli.Planning;
using Mynah.Cli.Projects;
using Mynah.Cli.Terminals;
using Mynah.Pipelines.Scheduling;

namespace Mynah.Cli.Commands;

internal sealed class PlanCommand : Command
{
    private readonly PipelineOptions _pipeline;
    private readonly SelectionOptions _selection;
    private readonly Option<bool> _json = Commands.Options.Flag("--json", "Print the plan as JSON");

    public PlanCommand()
        : base("plan", "Show what would run, and why the rest would not")
    {
        _pipeline = new PipelineOptions(this);
        _selection = new SelectionOptions(this);
        Options.Add(_json);
        SetAction(RunAsync);
    }

    private async Task<int> RunAsync(ParseResult given, CancellationToken cancel)
    {
        var project = await Project.FindOneAsync(_pipeline.Paths(given), cancel);
        var whole = LocalPlanner.Make(project, await _pipeline.RequestAsync(given, project, cancel));
        var plan = UnreachableWorkflows.MarkSkipped(_selection.Apply(given, project, whole));
        if (given.GetValue(_json))
        {
            Messages.Result(PlanJson.Write(plan));
        }
        else
        {
            Messages.Result(new PlanText(plan, Palette.For(Libc.Output)).ToString());
        }

        return ExitCodes.Success;
    }
}
