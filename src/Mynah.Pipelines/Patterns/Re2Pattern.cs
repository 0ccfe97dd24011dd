using System.Text.RegularExpressions;
using Mynah.Pipelines.Diagnostics;

namespace Mynah.Pipelines.Patterns;

/// <summary>A regular expression in the RE2 syntax of Go, matched in time linear in the text.</summary>
public sealed class Re2Pattern
{
    private const int MaxLength = 4096;

    private readonly string _pattern;
    private readonly Re2Alphabet _alphabet;

    // Building the engine takes milliseconds, which a pattern that is only checked should not cost.
    private readonly Lazy<Regex> _regex;

    private Re2Pattern(string pattern, Re2Translation translation, string format)
    {
        _pattern = pattern;
        Size = translation.Size;
        _alphabet = new(translation.Sets);
        _regex = new(() => new(
            format.Replace("{0}", translation.ToDotNet(_alphabet), StringComparison.Ordinal),
            RegexOptions.NonBacktracking | RegexOptions.CultureInvariant));
    }

    /// <summary>The number of characters and classes, with repetitions written out: a measure of its cost.</summary>
    internal int Size { get; }

    /// <summary>A pattern that may match anywhere in a text.</summary>
    public static Parsed<Re2Pattern> Parse(string pattern) => Parse(pattern, "{0}");

    /// <summary>A pattern that must match a text from its first character to its last.</summary>
    internal static Parsed<Re2Pattern> ParseWhole(string pattern) => Parse(pattern, @"\A(?:{0})\z");

    public bool IsMatch(string text) => _regex.Value.IsMatch(_alphabet.Spell(text));

    public override string ToString() => _pattern;

    private static Parsed<Re2Pattern> Parse(string pattern, string format)
    {
        if (pattern.Length > MaxLength)
        {
            return new Problem($"the regular expression is longer than the limit of {MaxLength} characters");
        }

        try
        {
            return new Re2Pattern(pattern, new Re2Parser(pattern).Parse(), format);
        }
        catch (RefusalException refusal)
        {
            return refusal.Problem;
        }
    }
}
