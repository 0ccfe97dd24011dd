using System.CommandLine;
using System.Net;
using Mynah.Cli.Commands;
using Mynah.Cli.Terminals;
using Mynah.Protocol.Client;

namespace Mynah.Cli.Client;

/// <summary>Declares the commands that call a server.</summary>
internal static class CommandBuilder
{
    public static Option<bool> Json { get; } = Options.Flag("--json", "Print the result as JSON");

    /// <summary>
    /// Woodpecker's option form of the REPO argument. Every command with that argument gets this option.
    /// </summary>
    public static Option<string> Repository { get; } =
        Options.Text("--repo", "REPO", "Same as the argument REPO").Alias("--repository");

    /// <summary>
    /// Adds a command for subcommands. <paramref name="names"/> is the name and its aliases, separated by spaces.
    /// </summary>
    public static Command Group(this Command parent, string names, string description)
    {
        var words = names.Split(' ');
        var command = new Command(words[0], description);
        Array.ForEach(words[1..], command.Aliases.Add);
        parent.Subcommands.Add(command);
        return command;
    }

    public static void Verb(
        this Command parent,
        string names,
        string description,
        Symbol[] inputs,
        Func<Call, Task> run) => parent.Group(names, description).Handle(inputs, run);

    public static void Handle(this Command command, Symbol[] inputs, Func<Call, Task> run)
    {
        Symbol[] named = inputs.Contains(Operand.Repository) ? [Repository] : [];
        command.AddInputs([.. inputs, .. named, Json, ConnectionOptions.Server, ConnectionOptions.Token]);
        command.SetAction((given, cancel) => RunAsync(given, run, cancel));
    }

    public static void AddInputs(this Command command, Symbol[] inputs)
    {
        foreach (var input in inputs)
        {
            if (input is Option option)
            {
                command.Options.Add(option);
            }
            else
            {
                command.Arguments.Add((Argument)input);
            }
        }
    }

    private static async Task<int> RunAsync(ParseResult given, Func<Call, Task> run, CancellationToken cancel)
    {
        var server = await ConnectionOptions.ReadAsync(given, cancel);
        using var api = server.Open();
        try
        {
            var call = new Call(given, server, api, cancel);
            await run(call);
            return call.ExitCode;
        }
        catch (ServerException error)
        {
            Messages.Error(server.Explain(error));
            return error.Status == HttpStatusCode.BadRequest ? ExitCodes.Refused : ExitCodes.Failed;
        }
        catch (FormatException error)
        {
            throw new InputException(error.Message);
        }
    }
}
