using System.CommandLine;
using System.CommandLine.Parsing;
using Mynah.Pipelines.Diagnostics;

namespace Mynah.Cli.Commands;

/// <summary>Finds the errors in a command line.</summary>
internal static class Usage
{
    public static string[] Problems(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        var help = $"see \"mynah {PathOf(parsed.CommandResult)}--help\"";

        // The parser treats an unknown option as a path.
        var paths = parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(argument => argument.Tokens);
        var strays = parsed.UnmatchedTokens.Concat(paths.Select(token => token.Value).Where(IsOption));
        if (strays.FirstOrDefault()?.Split('=')[0] is { } word && (IsOption(word) || command.Subcommands.Count > 0))
        {
            var (what, known) = IsOption(word)
                ? ("option", command.Options.Select(option => option.Name))
                : ("command", command.Subcommands.Select(subcommand => subcommand.Name));
            return [$"there is no {what} \"{word}\"; {Spelling.Suggest(word, known) ?? help}"];
        }

        return [.. parsed.Errors.Select(error => $"{error.Message.TrimEnd('.')}; {help}")];
    }

    private static string PathOf(CommandResult result) =>
        result.Parent is CommandResult parent ? $"{PathOf(parent)}{result.Command.Name} " : "";

    private static bool IsOption(string token) => token is ['-', _, ..] && !Path.Exists(token);
}
