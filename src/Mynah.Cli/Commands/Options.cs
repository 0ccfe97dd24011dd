using System.CommandLine;

namespace Mynah.Cli.Commands;

/// <summary>Declares options and reads their values. Errors name the option.</summary>
internal static class Options
{
    /// <summary>If the option is given twice, the last value wins, so the user can override a shell alias.</summary>
    public static Option<string> Text(string name, string value, string description) => new(name)
    {
        HelpName = value,
        Description = description,
        Arity = ArgumentArity.OneOrMore,
        CustomParser = given => given.Tokens[^1].Value,
    };

    public static Option<string[]> List(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description + " (repeatable)" };

    public static Option<bool> Flag(string name, string description) => new(name) { Description = description };

    /// <summary>Adds the names that other tools use for the option.</summary>
    public static Option<T> Alias<T>(this Option<T> option, params string[] aliases)
    {
        Array.ForEach(aliases, option.Aliases.Add);
        return option;
    }

    /// <summary>If two pairs have the same name, the last pair wins.</summary>
    public static Dictionary<string, string> ToMap(this IEnumerable<KeyValuePair<string, string>> pairs) =>
        pairs.GroupBy(pair => pair.Key).ToDictionary(same => same.Key, same => same.Last().Value);

    /// <summary>Parses each <c>K=V</c>. A name without a value takes the value of that environment variable.</summary>
    public static List<KeyValuePair<string, string>> Pairs(this ParseResult given, Option<string[]> option) =>
    [
        .. (given.GetValue(option) ?? []).Select((pair, index) => pair.Split('=', 2) switch
        {
            [[_, ..] name, var value] => KeyValuePair.Create(name, value),
            [[_, ..] name] when Environment.GetEnvironmentVariable(name) is { } value =>
                KeyValuePair.Create(name, value),

            // The error omits the argument, which may be a secret value without its name.
            _ => throw new InputException(
                $"{option.Name} number {index + 1} is not K=V, nor the name of an environment variable"),
        }),
    ];
}
