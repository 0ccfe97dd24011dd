using System.CommandLine;

namespace Mynah.Cli.Commands;

/// <summary>
/// Joins each option to its value before parsing. Otherwise System.CommandLine takes the word after <c>--message=</c>
/// as the value, reads a value such as <c>--tag=1</c> as an option, and lets a repeated option have no value.
/// </summary>
internal static class OptionValues
{
    public static List<string> Attach(Command command, string[] words)
    {
        var attached = new List<string>();
        for (var index = 0; index < words.Length; index++)
        {
            var word = words[index];
            if (word == "--")
            {
                return [.. attached, .. words[index..]];
            }

            command = command.Subcommands.FirstOrDefault(inner => inner.Name == word || inner.Aliases.Contains(word))
                ?? command;
            var parts = word.Split('=', 2);
            if (Find(command, parts[0]) is not { Arity.MinimumNumberOfValues: > 0 } option)
            {
                attached.Add(word);
                continue;
            }

            var value = parts is [_, var given] ? given : ValueFor(command, option, words.ElementAtOrDefault(++index));
            attached.AddRange(value.Length == 0 ? [option.Name, ""] : [$"{option.Name}={value}"]);
        }

        return attached;
    }

    /// <summary>Rejects another option as the value, because that usually means an unset shell variable.</summary>
    private static string ValueFor(Command command, Option option, string? next) =>
        next is not null && Find(command, next) is null
            ? next
            : throw new InputException($"{option.Name} needs a value: {option.Name} {option.HelpName}".TrimEnd());

    private static Option? Find(Command command, string name) =>
        command.Options.FirstOrDefault(option => option.Name == name || option.Aliases.Contains(name));
}
