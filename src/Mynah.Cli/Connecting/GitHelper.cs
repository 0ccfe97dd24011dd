using System.CommandLine;
using System.Text;
using Mynah.Cli.Terminals;
using Mynah.Cli.Verbs;
using Mynah.Runner.Git;

namespace Mynah.Cli.Connecting;

/// <summary>Is git's credential helper for the servers signed in to, so that no token stands in a git config.</summary>
internal static class GitHelper
{
    public const string CommandName = "git-credential";

    private static readonly Operand Operation = new("OPERATION", "set-up, or what git asks for: get, store or erase");

    private static GitCommand Git => new("/");

    public static void Fill(Command command)
    {
        command.Description = "Give git the token of a login";
        command.Takes([Operation, ConnectionOptions.Server]);
        command.SetAction(RunAsync);
    }

    public static async Task<bool> IsSetUpAsync(string server, CancellationToken cancel) =>
        await HelpersAsync(server, cancel) == $"\n{CommandLine()}";

    public static async Task SetUpAsync(string server, CancellationToken cancel)
    {
        // The empty entry drops the general helpers for this server, which would keep a copy of the token.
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

    /// <summary>Git's rule is that a helper ignores the operations that it has no use for.</summary>
    private static async Task RunAsync(ParseResult given, CancellationToken cancel)
    {
        switch (given.GetValue(Operation))
        {
            case null:
                throw new RefusalException($"to let git use your login: mynah {CommandName} set-up");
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
        var site = ConnectionOptions.Normalise($"{scheme}://{host}");
        if (Logins.Read().Find(known => new Uri(known.Server).GetLeftPart(UriPartial.Authority) == site) is { } login)
        {
            Messages.Result($"username=x\npassword={login.Token}");
        }
    }

    private static Task<string?> HelpersAsync(string server, CancellationToken cancel) =>
        Git.AskAsync(["config", "--global", "--get-all", Key(server)], cancel);

    private static string Key(string server) => $"credential.{server}.helper";

    /// <summary>For the shell that git starts. An ordinary build may have been started through "dotnet".</summary>
    private static string CommandLine()
    {
        var program = Environment.ProcessPath!;
        string[] words = Path.GetFileName(program) == "dotnet"
            ? [program, Path.Combine(AppContext.BaseDirectory, "mynah.dll")]
            : [program];
        return $"!{string.Join(' ', words.Select(word => $"'{word.Replace("'", @"'\''")}'"))} {CommandName}";
    }
}
