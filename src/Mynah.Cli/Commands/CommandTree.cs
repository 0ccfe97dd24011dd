using System.CommandLine;

namespace Mynah.Cli.Commands;

/// <summary>
/// Builds the command tree and parses a command line. Each command has a folder here. The folders share one namespace,
/// because namespaces such as <c>Secret</c> and <c>Plan</c> would hide the types of those names.
/// </summary>
internal static class CommandTree
{
    public static ParseResult Parse(string[] arguments)
    {
        // Response files are off, so a value may start with "@".
        var parsing = new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false };
        var (root, words) = Build(arguments.Length == 0 ? ["--help"] : arguments);
        return root.Parse(OptionValues.Attach(root, words), parsing);
    }

    /// <summary>Returns the commands that these arguments need, and the arguments to parse.</summary>
    public static (RootCommand Root, string[] Words) Build(string[] arguments)
    {
        var root = new RootCommand("Runs Woodpecker, Crow and Agola pipelines, unchanged.")
        {
            new RunCommand(),
            new PlanCommand(),
            new LintCommand(),
            new ServerCommand(),
            new AgentCommand(),
            new DoctorCommand(),
            new BackupCommand(),
            new RestoreCommand(),
            new Command("import", "Move in from another CI system") { new ImportCommand() },
            new SweepCommand(),
            new JsonnetCommand(),
            new SchemaCommand(),
            new CompletionCommand(),
        };
        return (root, ClientCommands.AddTo(root, arguments));
    }
}
