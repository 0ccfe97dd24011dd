using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.Text;
using Mynah.Cli;
using Mynah.Cli.Backups;
using Mynah.Cli.Commands;
using Mynah.Cli.Serving;
using Mynah.Cli.Terminals;
using Mynah.Cli.Verbs;
using Mynah.Runner;

var root = new RootCommand("Runs Woodpecker, Crow and Agola pipelines, unchanged.")
{
    new RunCommand(),
    new PlanCommand(),
    new LintCommand(),
    new ServerCommand(),
    new AgentCommand(),
    new BackupCommand(),
    new RestoreCommand(),
    new SweepCommand(),
    new JsonnetCommand(),
    new SchemaCommand(),
};

// A value that starts with "@" is a value, not the name of a file of arguments.
var parsing = new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false };
Interrupt? interrupt = null;
try
{
    var words = ServerCommands.AddTo(root, args.Length == 0 ? ["--help"] : args);
    var parsed = root.Parse(OptionValues.Attach(root, words), parsing);
    if (Usage.Problems(parsed) is [_, ..] problems)
    {
        Array.ForEach(problems, Messages.Error);
        return ExitCodes.Refused;
    }

    if (parsed.Action is HelpAction help)
    {
        help.MaxWidth = Libc.WindowOf(Libc.Output)?.Columns ?? int.MaxValue;
    }

    // An action that takes no token could not heed one, and has nothing to clean up: a signal just ends it.
    interrupt = parsed.Action is AsynchronousCommandLineAction ? new Interrupt() : null;
    using var output = new StringWriter();
    var invocation = new InvocationConfiguration
    {
        EnableDefaultExceptionHandler = false,
        ProcessTerminationTimeout = null,
        Output = output,
    };
    var exitCode = await parsed.InvokeAsync(invocation, interrupt?.Token ?? CancellationToken.None);
    Messages.Result(Encoding.UTF8.GetBytes(output.ToString()));
    return exitCode;
}
catch (RefusalException refusal)
{
    refusal.Report();
    return ExitCodes.Refused;
}
catch (Exception error) when (error is OperationCanceledException || interrupt?.Token.IsCancellationRequested == true)
{
    return ExitCodes.Cancelled;
}
catch (Exception error) when (error is StepException or IOException or UnauthorizedAccessException)
{
    Messages.Error(error.Message);
    return ExitCodes.Failed;
}
finally
{
    interrupt?.Dispose();
}
