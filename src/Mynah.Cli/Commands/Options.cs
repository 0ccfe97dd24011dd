using System.CommandLine;
using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using Mynah.Pipelines.Diagnostics;

namespace Mynah.Cli.Commands;

/// <summary>Declares options, and reads their values with errors that name them.</summary>
internal static class Options
{
    private static readonly string[] Prefixes = ["MYNAH_", "WOODPECKER_", "CROW_"];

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

    /// <summary>
    /// A setting of the machine, which may also come from <c>MYNAH_OPTION_NAME</c>, or from the variable that
    /// Woodpecker or Crow has for it. False if it is not set.
    /// </summary>
    public static bool Setting<T>(
        this ParseResult given,
        Option<string> option,
        Func<string, Parsed<T>> parse,
        [MaybeNullWhen(false)] out T value)
        where T : notnull
    {
        var variable = option.Name[2..].ToUpperInvariant().Replace('-', '_');
        var (source, text) = Prefixes
            .Select(prefix => (Source: prefix + variable, Text: Environment.GetEnvironmentVariable(prefix + variable)))
            .Where(found => found.Text is not "")
            .Prepend((Source: option.Name, Text: given.GetValue(option)))
            .FirstOrDefault(found => found.Text is not null);
        value = default;
        return text is not null
            && (parse(text).IsGood(out value, out var problem)
                ? true
                : throw new RefusalException($"{source}: {problem.Message}"));
    }

    /// <summary>A setting that is one of some words. The first is the default.</summary>
    public static T Choice<T>(this ParseResult given, Option<string> option, params (string Word, T Value)[] choices)
        where T : notnull
    {
        Parsed<T> Parse(string word) => Array.FindIndex(choices, choice => choice.Word == word) is >= 0 and var index
            ? choices[index].Value
            : new Problem($"\"{word}\" is not one of {string.Join(", ", choices.Select(choice => choice.Word))}");

        return given.Setting(option, Parse, out var chosen) ? chosen : choices[0].Value;
    }

    /// <summary>A setting that is a whole number from 1 up.</summary>
    public static int? Count(this ParseResult given, Option<string> option)
    {
        static Parsed<int> Parse(string text) =>
            int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var count) && count > 0
                ? count
                : new Problem($"\"{text}\" is not a whole number from 1 up");

        return given.Setting(option, Parse, out var count) ? count : null;
    }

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
