using System.Text;
using Mynah.Pipelines.Diagnostics;

namespace Mynah.Pipelines.Patterns;

/// <summary>A pattern over a whole slash-separated name, with the rules of Go's doublestar library.</summary>
public sealed class Glob
{
    private const int MaxLength = 4096;

    private readonly string _pattern;
    private readonly GlobToken[] _tokens;
    private readonly string _suffix;

    private Glob(string pattern, GlobToken[] tokens)
    {
        _pattern = pattern;
        _tokens = tokens;

        var leading = tokens.TakeWhile(token => token.Kind is GlobTokenKind.Literal or GlobTokenKind.Slash).ToList();
        var prefix = TextOf(leading);
        var isLiteral = leading.Count == tokens.Length - 1;
        LiteralFolder = isLiteral ? prefix.TrimEnd('/') : prefix[..Math.Max(prefix.LastIndexOf('/'), 0)];

        // Without braces there is only one token sequence, so every match ends with its literal suffix.
        _suffix = Array.Exists(tokens, token => token.Kind == GlobTokenKind.Choice)
            ? ""
            : TextOf(tokens[(Array.FindLastIndex(tokens, IsWildcardOrSlash) + 1)..^1]);
    }

    /// <summary>
    /// The leading segments that hold no wildcard, unescaped: every match is this path or lies below it. For a pattern
    /// without wildcards it is the whole path, which may be a file's.
    /// </summary>
    public string LiteralFolder { get; }

    public static Parsed<Glob> Parse(string pattern)
    {
        if (pattern.Length > MaxLength)
        {
            return new Problem($"the pattern is longer than the limit of {MaxLength} characters");
        }

        try
        {
            return new Glob(pattern, new GlobParser(pattern).Parse());
        }
        catch (ProblemException refusal)
        {
            return refusal.Problem;
        }
    }

    /// <summary>Returns a pattern that matches only this text. The pattern is also safe inside braces.</summary>
    public static string Escape(string text)
    {
        var escaped = new StringBuilder(text.Length);
        foreach (var character in text)
        {
            escaped.Append(character is '*' or '?' or '[' or ']' or '{' or '}' or ',' or '\\' ? "\\" : "");
            escaped.Append(character);
        }

        return escaped.ToString();
    }

    public bool Matches(string text) =>
        text.StartsWith(LiteralFolder, StringComparison.Ordinal)
        && text.EndsWith(_suffix, StringComparison.Ordinal)
        && GlobMatcher.Matches(_tokens, text);

    public override string ToString() => _pattern;

    private static bool IsWildcardOrSlash(GlobToken token) =>
        token.Kind is not (GlobTokenKind.Literal or GlobTokenKind.End);

    private static string TextOf(IEnumerable<GlobToken> tokens) =>
        string.Concat(tokens.Select(token => CodePoints.ToText(token.Character)));
}
