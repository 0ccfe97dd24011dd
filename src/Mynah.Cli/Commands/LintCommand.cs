using System.CommandLine;
using Mynah.Cli.Planning;
using Mynah.Cli.Projects;
using Mynah.Cli.Reporting;
using Mynah.Cli.Terminals;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Planning;

namespace Mynah.Cli.Commands;

internal sealed class LintCommand : Command
{
    private readonly PipelineOptions _pipeline;
    private readonly Option<bool> _strict = Commands.Options.Flag("--strict", "Refuse on a warning too");

    public LintCommand()
        : base("lint", "Report every problem in the pipeline's files")
    {
        _pipeline = new PipelineOptions(this) { IsLint = true };
        Options.Add(_strict);
        SetAction(RunAsync);
    }

    private async Task<int> RunAsync(ParseResult given, CancellationToken cancel)
    {
        // Secrets need not be given, but a file of them that was named is checked too.
        _pipeline.Secrets(given);

        var problems = new List<Diagnostic>();
        foreach (var project in await Project.FindAsync(_pipeline.Paths(given), cancel))
        {
            var request = await _pipeline.RequestAsync(given, project, cancel);
            problems.AddRange(Planner.Plan(request).Diagnostics.Select(project.Relocate));
        }

        Messages.Show(problems);
        var errors = problems.Count(problem => problem.Severity == Severity.Error);
        Messages.Result(problems.Count == 0
            ? "No problems found"
            : $"{Wording.Count(errors, "error")}, {Wording.Count(problems.Count - errors, "warning")}");
        return (given.GetValue(_strict) ? problems.Count : errors) > 0 ? ExitCodes.Refused : ExitCodes.Success;
    }
}
