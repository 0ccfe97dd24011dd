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
    private readonly Option<bool> _strict = Commands.Options.Flag("--strict", "Fail on warnings too");

    public LintCommand()
        : base("lint", "Report every problem in the pipeline's files")
    {
        _pipeline = new PipelineOptions(this) { IsLint = true };
        Options.Add(_strict);
        SetAction(RunAsync);
    }

    private async Task<int> RunAsync(ParseResult given, CancellationToken cancel)
    {
        // Lint needs no secrets, but it validates a secrets file if the user names one.
        _pipeline.Secrets(given);

        var problems = new List<Diagnostic>();
        foreach (var project in Project.Find(_pipeline.Paths(given)))
        {
            if (await IsCleanWithoutGitAsync(given, project, cancel))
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
            : $"{DisplayText.Count(errors, "error")}, {DisplayText.Count(problems.Count - errors, "warning")}");
        return (given.GetValue(_strict) ? problems.Count : errors) > 0 ? ExitCodes.Refused : ExitCodes.Success;
    }

    /// <summary>
    /// Lints without reading the trigger from git, which is slower than the rest of lint. Every step is checked
    /// whatever the trigger is, so git is needed only if this finds a problem or an option may affect the trigger.
    /// </summary>
    private async Task<bool> IsCleanWithoutGitAsync(ParseResult given, Project project, CancellationToken cancel)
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
