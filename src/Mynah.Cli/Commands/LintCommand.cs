using System.CommandLine;
using System.CommandLine.Parsing;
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
        foreach (var project in Project.Find(_pipeline.Paths(given)))
        {
            if (await IsPlainlyCleanAsync(given, project, cancel))
            {
                continue;
            }

            var request = await _pipeline.RequestAsync(given, await project.WithTreeAsync(cancel), cancel);
            problems.AddRange(Planner.Plan(request).Diagnostics.Select(project.Relocate));
        }

        Messages.Show(problems);
        var errors = problems.Count(problem => problem.Severity == Severity.Error);
        Messages.Result(problems.Count == 0
            ? "No problems found"
            : $"{Wording.Count(errors, "error")}, {Wording.Count(problems.Count - errors, "warning")}");
        return (given.GetValue(_strict) ? problems.Count : errors) > 0 ? ExitCodes.Refused : ExitCodes.Success;
    }

    /// <summary>
    /// Asking git for the trigger takes longer than all the rest, and every step is checked whatever would run. So git
    /// is asked only if there is something to report, or an option that may bear on the trigger.
    /// </summary>
    private async Task<bool> IsPlainlyCleanAsync(ParseResult given, Project project, CancellationToken cancel)
    {
        var options = given.CommandResult.Children.OfType<OptionResult>().Where(option => !option.Implicit);
        if (options.Any(option => option.Option.Name is not ("--strict" or "--trusted")))
        {
            return false;
        }

        var request = await _pipeline.RequestAsync(given, project, cancel);
        return Planner.Plan(request with { Files = project.ConfigFiles }).Diagnostics.Count == 0;
    }
}
