using System.CommandLine;
using System.Text;
using Mynah.Cli.Client;
using Mynah.Cli.Terminals;
using Mynah.Git;
using Mynah.Runner.Git;

namespace Mynah.Cli.Commands;

/// <summary>A git credential helper for the saved logins, so that no token is stored in a git config.</summary>
internal static class CredentialHelper
{
    public const string CommandName = "git-credential";

    private static readonly Operand Operation = new("OPERATION", "set-up, or what git asks for: get, store or erase");

    private static GitProcess Git => LocalGit.AsUser("/");

    public static void Build(Command command)
    {
        command.Description = "Give git the token of a login";
        command.AddInputs([Operation, ConnectionOptions.Server]);
        command.SetAction(RunAsync);
    }

    public static async Task<bool> IsSetUpAsync(string server, CancellationToken cancel) =>
        await HelpersAsync(server, cancel) == $"\n{CommandLine()}";

    public static async Task SetUpAsync(string server, CancellationToken cancel)
    {
        // The empty entry disables git's other helpers for this server. They would store a copy of the token.
        await Git.RunAsync(["config", "--global", "--replace-all", Key(server), ""], cancel);
        await Git.RunAsync(["config", "--global", "--add", Key(server), CommandLine()], cancel);
    }

    public static async Task RemoveAsync(string server, CancellationToken cancel)
    {
        if ((await HelpersAsync(server, cancel))?.EndsWith(CommandName, StringComparison.Ordinal) == true)
        {
            await Git.RunAsync(["config", "--global", "--unset-all", Key(server)], cancel);
        }
    }

    /// <summary>Git requires a helper to ignore operations that the helper does not support.</summary>
    private static async Task RunAsync(ParseResult given, CancellationToken cancel)
    {
        switch (given.GetValue(Operation))
        {
            case null:
                throw new InputException($"to let git use your login: mynah {CommandName} set-up");
            case "set-up":
                var server = await ConnectionOptions.ServerAsync(given, cancel);
                await SetUpAsync(server, cancel);
                Messages.Note($"git now uses your login for {server}");
                break;
            case "get":
                Answer(Encoding.UTF8.GetString(await HiddenInput.ReadAllAsync(cancel)));
                break;
        }
    }

    private static void Answer(string question)
    {
        var asked = question.Split('\n').Select(line => line.Split('=', 2)).ToLookup(pair => pair[0], pair => pair[^1]);
        var (scheme, host) = (asked["protocol"].LastOrDefault(), asked["host"].LastOrDefault());
        var site = ConnectionOptions.Normalize($"{scheme}://{host}");
        if (Logins.Read().Find(known => new Uri(known.Server).GetLeftPart(UriPartial.Authority) == site) is { } login)
        {
            Messages.Result($"username=x\npassword={login.Token}");
        }
    }

    private static Task<string?> HelpersAsync(string server, CancellationToken cancel) =>
        Git.QueryAsync(["config", "--global", "--get-all", Key(server)], cancel);

    private static string Key(string server) => $"credential.{server}.helper";

    /// <summary>The shell command with which git calls this helper.</summary>
    private static string CommandLine() =>
        $"!{string.Join(' ', ThisProgram.Command.Select(word => $"'{word.Replace("'", @"'\''")}'"))} {CommandName}";
}
