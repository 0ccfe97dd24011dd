using System.CommandLine;

namespace Mynah.Cli.Commands;

/// <summary>Declares options, and reads their values with errors that name them.</summary>
internal static class Options
{
    /// <summary>If it is given twice the later value counts, so that an alias can be overruled.</summary>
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

    /// <summary>Gives it the names that other tools have for it.</summary>
    public static Option<T> Also<T>(this Option<T> option, params string[] aliases)
    {
        Array.ForEach(aliases, option.Aliases.Add);
        return option;
    }

    /// <summary>Of two pairs with one name, the later counts.</summary>
    public static Dictionary<string, string> ToMap(this IEnumerable<KeyValuePair<string, string>> pairs) =>
        pairs.GroupBy(pair => pair.Key).ToDictionary(same => same.Key, same => same.Last().Value);

    /// <summary>Each <c>K=V</c>. A name alone takes the value of that environment variable.</summary>
    public static List<KeyValuePair<string, string>> Pairs(this ParseResult given, Option<string[]> option) =>
    [
        .. (given.GetValue(option) ?? []).Select((pair, index) => pair.Split('=', 2) switch
        {
            [[_, ..] name, var value] => KeyValuePair.Create(name, value),
            [[_, ..] name] when Environment.GetEnvironmentVariable(name) is { } value =>
                KeyValuePair.Create(name, value),

            // The text is not repeated: it may be a secret that lost its name.
            _ => throw new RefusalException(
                $"{option.Name} number {index + 1} is not K=V, nor the name of an environment variable"),
        }),
    ];
}
