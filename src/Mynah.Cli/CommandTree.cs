using System.CommandLine;
using Mynah.Cli.Backups;
using Mynah.Cli.Commands;
using Mynah.Cli.Completing;
using Mynah.Cli.Doctor;
using Mynah.Cli.Importing;
using Mynah.Cli.Serving;
using Mynah.Cli.Verbs;

namespace Mynah.Cli;

/// <summary>All the commands, and the reading of a line of them.</summary>
internal static class CommandTree
{
    public static ParseResult Parse(string[] arguments)
    {
        // A value that starts with "@" is a value, not the name of a file of arguments.
        var parsing = new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false };
        var (root, words) = Build(arguments.Length == 0 ? ["--help"] : arguments);
        return root.Parse(OptionValues.Attach(root, words), parsing);
    }

    /// <summary>The commands as far as these arguments need them, and the words to parse.</summary>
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
        return (root, ServerCommands.AddTo(root, arguments));
    }
}
