using System.Globalization;
using System.Text;

namespace Mynah.Pipelines.Diagnostics;

/// <summary>Formats a diagnostic: its position and message, then the source line with a caret.</summary>
public static class DiagnosticText
{
    private const int Window = 120;
    private const int MaxQuoteLength = 80;
    private const string Ellipsis = "...";

    /// <summary>Returns one or more lines, without a trailing newline.</summary>
    public static string Format(Diagnostic diagnostic)
    {
        var severity = diagnostic.Severity == Severity.Error ? "error" : "warning";
        var text = new StringBuilder(Sanitize($"{diagnostic.Span}: {severity}: {diagnostic.Message}"));
        var hints = diagnostic.Hint?.Split('\n') ?? [];
        var indent = "  ";

        if (diagnostic.SourceLine is { } line)
        {
            var (shown, start, length) = Excerpt(line, diagnostic.Span);
            var number = diagnostic.Span.Line.ToString(CultureInfo.InvariantCulture);
            var margin = $"  {new string(' ', number.Length)} | {new string(' ', start)}";
            text.Append('\n').Append($"  {number} | {Sanitize(shown)}".TrimEnd());
            text.Append('\n').Append(margin).Append('^', length);
            if (hints.Length > 0)
            {
                text.Append(' ').Append(Sanitize(hints[0]));
                hints = hints[1..];
            }

            indent = margin + new string(' ', length + 1);
        }

        foreach (var hint in hints)
        {
            text.Append('\n').Append(indent).Append(Sanitize(hint));
        }

        return text.ToString();
    }

    /// <summary>Quotes the user's text, truncated to fit in a message.</summary>
    public static string Quote(string text) =>
        text.Length <= MaxQuoteLength ? $"\"{text}\"" : $"\"{text[..MaxQuoteLength]}{Ellipsis}\"";

    /// <summary>
    /// Replaces terminal control characters and bidirectional overrides. The length stays the same, so carets line up.
    /// </summary>
    public static string Sanitize(string text)
    {
        var characters = text.ToCharArray();
        foreach (ref var character in characters.AsSpan())
        {
            character = character switch
            {
                '\t' or '\n' => ' ',
                < ' ' => (char)('\u2400' + character),
                (>= '\u007F' and <= '\u009F') or (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069') =>
                    '\uFFFD',
                _ => character,
            };
        }

        return new string(characters);
    }

    private static (string Shown, int Start, int Length) Excerpt(string line, SourceSpan span)
    {
        var start = Math.Clamp(span.Column - 1, 0, line.Length);
        var from = Math.Clamp(start - (Window / 3), 0, Math.Max(line.Length - Window, 0));
        var to = Math.Min(from + Window, line.Length);
        var before = from > 0 ? Ellipsis : "";
        var after = to < line.Length ? Ellipsis : "";
        var length = Math.Max(Math.Min(span.Length, to - start), 1);
        return (before + line[from..to] + after, before.Length + start - from, length);
    }
}
