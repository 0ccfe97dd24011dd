using System.CommandLine;

namespace Mynah.Cli.Commands;

/// <summary>Lists the completions for the last word of a command line.</summary>
internal static class Completions
{
    /// <summary>The hidden first argument with which a completion script calls the program.</summary>
    public const string Word = "__complete";

    /// <summary>Returns no candidates where a file name or free text is expected.</summary>
    public static IEnumerable<string> For(string[] words)
    {
        // Bash passes the "=" in --name=value as a separate word.
        var (before, typed) = words is [.. var earlier, var last] ? (earlier, last) : ([], "");
        (before, typed) = (Array.FindAll(before, word => word != "="), typed == "=" ? "" : typed);

        List<Command> path = [CommandTree.Build(before).Root];
        foreach (var word in before)
        {
            path.AddRange(path[^1].Subcommands.Where(inner => inner.Name == word || inner.Aliases.Contains(word)));
        }

        var options = path
            .SelectMany(command => command.Options.Where(option => option.Recursive || command == path[^1]))
            .ToList();
        var open = options.Find(option => before is [.., var previous]
            && (option.Name == previous || option.Aliases.Contains(previous))
            && option.Arity.MinimumNumberOfValues > 0);
        var candidates = open is not null ? ChoicesOf(open)
            : typed.StartsWith('-') ? options.Where(option => !option.Hidden).Select(option => option.Name)
            : path[^1].Subcommands.Where(command => !command.Hidden).Select(command => command.Name);
        return candidates.Where(word => word.StartsWith(typed, StringComparison.Ordinal)).Distinct();
    }

    /// <summary>
    /// Reads the choices from a lower-case help name such as <c>commas|json</c>. <c>DIR|URL</c> has none.
    /// </summary>
    private static string[] ChoicesOf(Option option) =>
        option.HelpName is { } name && name.Contains('|') && !name.Any(char.IsUpper) ? name.Split('|') : [];
}
