using System.CommandLine;
using Mynah.Cli;
using Mynah.Cli.Commands;
using Mynah.Cli.Terminals;
using Mynah.Runner;

var root = new RootCommand("Runs Woodpecker, Crow and Agola pipelines, unchanged.")
{
    new RunCommand(),
    new PlanCommand(),
    new LintCommand(),
    new JsonnetCommand(),
};

// A value that starts with "@" is a value, not the name of a file of arguments.
var parsing = new ParserConfiguration { ResponseFileTokenReplacer = null };
var parsed = root.Parse(args.Length == 0 ? ["--help"] : args, parsing);
if (Usage.Problems(parsed) is [_, ..] problems)
{
    Array.ForEach(problems, Messages.Error);
    return ExitCodes.Refused;
}

using var interrupt = new Interrupt();
try
{
    var invocation = new InvocationConfiguration
    {
        EnableDefaultExceptionHandler = false,
        ProcessTerminationTimeout = null,
    };
    return await parsed.InvokeAsync(invocation, interrupt.Token);
}
catch (RefusalException refusal)
{
    refusal.Report();
    return ExitCodes.Refused;
}
catch (Exception error) when (error is OperationCanceledException || interrupt.Token.IsCancellationRequested)
{
    return ExitCodes.Cancelled;
}
catch (Exception error) when (error is StepException or IOException or UnauthorizedAccessException)
{
    Messages.Error(error.Message);
    return ExitCodes.Failed;
}
