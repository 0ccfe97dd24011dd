using Mynah.Pipelines.Diagnostics;

namespace Mynah.Pipelines.Yaml;

/// <summary>Translates the parser's errors into the likely mistakes behind them.</summary>
internal static class SyntaxErrors
{
    public static Diagnostic? FindControlCharacter(YamlSource source)
    {
        var text = source.Text;
        for (var i = 0; i < text.Length; i++)
        {
            if (text[i] is (< ' ' and not ('\t' or '\n' or '\r')) or '\u007F')
            {
                return Diagnostic.Error(
                    source.Locate(i, i + 1),
                    $"YAML does not allow the control character U+{(int)text[i]:X4}",
                    $"remove it, or write \\x{(int)text[i]:x2} inside double quotes");
            }
        }

        return null;
    }

    public static Diagnostic Explain(YamlSource source, string parserError, int start, int end)
    {
        var text = source.Text;
        start = Math.Clamp(start, 0, text.Length);
        end = Math.Clamp(end, start, text.Length);
        bool Says(string words) => parserError.Contains(words, StringComparison.OrdinalIgnoreCase);

        if (IndentingTab(text, start, Says("tab") ? text.Length : end) is { } tab)
        {
            return Diagnostic.Error(
                source.Locate(tab, tab + 1),
                "a tab is used as indentation",
                "YAML is indented with spaces only");
        }

        var line = text[StartOfLine(text, start)..EndOfLine(text, start)];
        var hint = true switch
        {
            _ when Says("escape") => "inside double quotes a backslash starts an escape; use single quotes",
            _ when Says("Unicode") => "write the character itself, or as \\U and eight hexadecimal digits",
            _ when Says("quoted scalar") => "a quote is not closed, or its next line is not indented",
            _ when Says("flow") && line.Contains("${", StringComparison.Ordinal) =>
                "inside [ ] or { }, put quotes round text that holds ${...}",
            _ when Says("flow") => "a [ or { is not closed, or a comma is missing",
            _ when Says("mapping values") || Says("invalid mapping") =>
                "check the indentation, and put quotes round text that holds \": \"",
            _ when Says("cannot start any token") => "put quotes round text that starts with @, ` or %",
            _ when Says("anchor") || Says("alias") => "put quotes round text that starts with * or &",
            _ when Says("simple key") => "a key needs a colon and a space after it",
            _ => "check the indentation, and that quotes enclose the whole value",
        };

        var message = parserError.TrimEnd('.');
        message = message.Length > 0 ? char.ToLowerInvariant(message[0]) + message[1..] : message;
        return Diagnostic.Error(source.Locate(start, end), $"invalid YAML: {message}", hint);
    }

    /// <summary>The parser often points at the value before the tab, so later lines are searched too.</summary>
    private static int? IndentingTab(string text, int start, int end)
    {
        for (var line = StartOfLine(text, start); line <= end && line < text.Length; line = EndOfLine(text, line) + 1)
        {
            var first = text.AsSpan(line).IndexOfAnyExcept(' ', '-');
            if (first >= 0 && text[line + first] == '\t')
            {
                return line + first;
            }
        }

        return null;
    }

    private static int StartOfLine(string text, int offset) => text.AsSpan(0, offset).LastIndexOf('\n') + 1;

    private static int EndOfLine(string text, int offset) =>
        text.IndexOf('\n', offset) is >= 0 and var end ? end : text.Length;
}
