using System.CommandLine;
using System.Diagnostics.CodeAnalysis;
using Mynah.Cli.Commands;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Planning;

namespace Mynah.Cli.Settings;

/// <summary>
/// A setting, read from its option, then from <c>MYNAH_OPTION_NAME</c>, then from Woodpecker's or Crow's variable. Each
/// variable also has a <c>_FILE</c> form that names a file with the value.
/// </summary>
internal sealed class Setting<T>(string name, Func<string, Parsed<T>> parse)
    where T : notnull
{
    /// <summary>Null for a secret setting, because other users can read a command line.</summary>
    public Option<string>? Option { get; private set; }

    /// <summary>
    /// The name after <c>WOODPECKER_</c> and <c>CROW_</c>, if it differs from the name after <c>MYNAH_</c>.
    /// </summary>
    public string? LegacyName { get; init; }

    /// <summary>Set this if the setting's environment variable is meant for another command.</summary>
    public bool IgnoresVariables { get; init; }

    public Setting<T> AddTo(Command command, string value, string description)
    {
        command.Options.Add(Option = Options.Text("--" + name, value, description));
        return this;
    }

    /// <summary>Adds a boolean option. Without a value, the option means "true".</summary>
    public Setting<T> AddFlagTo(Command command, string description)
    {
        command.Options.Add(Option = new Option<string>("--" + name)
        {
            Description = description,
            HelpName = "true|false",
            Arity = ArgumentArity.ZeroOrOne,
            CustomParser = given => given.Tokens is [var token] ? token.Value : "true",
        });
        return this;
    }

    public bool IsSet(ParseResult given, [MaybeNullWhen(false)] out T value) => IsSet(given, parse, out value);

    /// <summary>Uses a custom parser, for a value whose format depends on another setting.</summary>
    public bool IsSet<TValue>(
        ParseResult given,
        Func<string, Parsed<TValue>> read,
        [MaybeNullWhen(false)] out TValue value)
        where TValue : notnull
    {
        value = default;
        if (Find(given) is not (var source, { } text))
        {
            return false;
        }

        if (!read(text).IsGood(out value, out var problem))
        {
            throw new InputException($"{source}: {problem.Message}");
        }

        return true;
    }

    public T Or(ParseResult given, T fallback) => IsSet(given, out var value) ? value : fallback;

    public T? OrNull(ParseResult given) => IsSet(given, out var value) ? value : default;

    /// <summary>Returns the name of the option or variable that sets the value, or null if it is not set.</summary>
    public string? SourceIn(ParseResult given) => Find(given).Source;

    private (string Source, string? Text) Find(ParseResult given)
    {
        var ours = name.ToUpperInvariant().Replace('-', '_');
        var variables = SettingPrefixes.All
            .Select((prefix, index) => prefix + (index == 0 ? ours : LegacyName ?? ours));
        var names = (IgnoresVariables ? [] : variables).SelectMany(one => new[] { one, one + "_FILE" }).ToList();
        Variables.MarkRead(names);
        return names
            .Select(variable => (Source: variable, Text: Read(variable)))
            .Prepend((Source: "--" + name, Text: Option is null ? null : given.GetValue(Option)))
            .FirstOrDefault(found => found.Text is not null);
    }

    private static string? Read(string variable) => Environment.GetEnvironmentVariable(variable) switch
    {
        null or "" => null,
        var path when variable.EndsWith("_FILE", StringComparison.Ordinal) =>
            Projects.InputFile.ReadText(path, new DiagnosticBag())?.Text.Trim()
                ?? throw new InputException($"{variable}: {path} is not text"),
        var text => text,
    };
}
