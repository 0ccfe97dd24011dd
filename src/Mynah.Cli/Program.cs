using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.Text;
using Mynah;
using Mynah.Cli;
using Mynah.Cli.Commands;
using Mynah.Cli.Terminals;
using Mynah.Runner;

// Without this handler, an exception on another thread would end the process with a raw stack trace.
AppDomain.CurrentDomain.UnhandledException += (_, crash) =>
    Environment.Exit(ReportUnexpected((Exception)crash.ExceptionObject));

Interrupt? interrupt = null;
try
{
    if (args is [Completions.Word, .. var typed])
    {
        Messages.Result(Encoding.UTF8.GetBytes(string.Concat(Completions.For(typed).Select(word => word + "\n"))));
        return 0;
    }

    var parsed = CommandTree.Parse(args);
    if (Usage.Problems(parsed) is [_, ..] problems)
    {
        Array.ForEach(problems, Messages.Error);
        return ExitCodes.Refused;
    }

    if (parsed.Action is HelpAction help)
    {
        help.MaxWidth = Libc.WindowOf(Libc.Output)?.Columns ?? int.MaxValue;
    }

    // A synchronous action takes no cancellation token and needs no clean-up, so a signal may simply kill it.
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
catch (InputException refusal)
{
    refusal.Report();
    return ExitCodes.Refused;
}
catch (Exception error) when (error is OperationCanceledException || interrupt?.Token.IsCancellationRequested == true)
{
    return ExitCodes.Cancelled;
}
catch (FileNotFoundException) when (!Directory.Exists("."))
{
    Messages.Error("the current folder does not exist; change to another");
    return ExitCodes.Failed;
}
catch (Exception error) when (error is StepException or IOException or UnauthorizedAccessException)
{
    Messages.Error(Causes.ShowsStackTraces ? error.ToString() : error.Message);
    return ExitCodes.Failed;
}
catch (Exception error)
{
    return ReportUnexpected(error);
}
finally
{
    interrupt?.Dispose();
}

static int ReportUnexpected(Exception error)
{
    var hint = Causes.ShowsStackTraces ? "" : $"; set {Causes.StackTracesVariable}=1 for the details";
    Messages.Error($"unexpected failure: {error.Describe()}{hint}");
    return ExitCodes.Failed;
}
