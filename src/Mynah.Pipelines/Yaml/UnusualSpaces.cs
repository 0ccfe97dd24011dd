using System.Buffers;
using Mynah.Pipelines.Diagnostics;

namespace Mynah.Pipelines.Yaml;

/// <summary>
/// Finds characters that look like spaces but are text to YAML. They often come from copied web pages.
/// </summary>
internal static class UnusualSpaces
{
    private const string Hint = "replace it with an ordinary space";
    private const int MaxCandidates = 1000;

    private static readonly SearchValues<char> Characters = SearchValues.Create(
        "\u00A0\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200A\u200B\u202F\u205F\u3000");

    /// <summary>
    /// Returns an error at the unusual space that causes <paramref name="error"/>, or null if no such space does.
    /// </summary>
    /// <param name="source">The text that can't be parsed.</param>
    /// <param name="error">The parser's error.</param>
    /// <param name="errorOf">Parses other text, and returns null if that succeeds.</param>
    public static Diagnostic? FindCause(YamlSource source, Diagnostic error, Func<YamlSource, Diagnostic?> errorOf)
    {
        var text = source.Text;
        if (!text.AsSpan().ContainsAny(Characters))
        {
            return null;
        }

        var corrected = text.ToCharArray();
        corrected.AsSpan().ReplaceAny(Characters, ' ');
        if (errorOf(source with { Text = new string(corrected) })?.Span.Line <= error.Span.Line)
        {
            return null;
        }

        var offset = Enumerable.Range(0, text.Length)
            .Where(at => Characters.Contains(text[at]))
            .Take(MaxCandidates)
            .MinBy(at => (!FollowsSyntax(text, at), Math.Abs(source.Locate(at, at).Line - error.Span.Line)));
        return Diagnostic.Error(source.Locate(offset, offset + 1), $"invalid YAML: {Describe(text[offset])}", Hint);
    }

    /// <summary>Warns of an unusual space that appears as indentation, or after a key's colon or a dash.</summary>
    public static void WarnOf(YamlScalar scalar, DiagnosticBag diagnostics)
    {
        var text = scalar.Text;
        var at = scalar.Style == ScalarStyle.Plain ? text.AsSpan().IndexOfAny(Characters) : -1;
        if (at >= 0 && (at == 0 || at == text.Length - 1 || text[at - 1] is ':' or '-'))
        {
            diagnostics.Warning(scalar.Span, Describe(text[at]), Hint);
        }
    }

    private static bool FollowsSyntax(string text, int at) => at == 0 || !char.IsLetterOrDigit(text[at - 1]);

    private static string Describe(char space) =>
        $"YAML reads the {(space is '\u00A0' or '\u2007' or '\u202F' ? "no-break" : "Unicode")} space "
        + $"U+{(int)space:X4} as text, not as a space";
}
