using System.Text;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Files;

namespace Mynah.Cli.Planning;

/// <summary>Parses lines of <c>NAME=value</c>, as in a <c>.env</c> file. Values are not expanded.</summary>
internal static class DotEnv
{
    /// <summary>Detects the format from the first line that is not blank or a comment.</summary>
    public static bool Recognises(TextFile file) =>
        file.Text.Split('\n').FirstOrDefault(line => !IsBlank(line)) is { } first && NameOf(first) is not null;

    public static List<KeyValuePair<string, string>> Parse(TextFile file, DiagnosticBag diagnostics)
    {
        var values = new List<KeyValuePair<string, string>>();
        var text = file.Text + "\n";
        for (var start = 0; start < text.Length; start = text.IndexOf('\n', start) + 1)
        {
            var line = text[start..text.IndexOf('\n', start)];
            if (IsBlank(line))
            {
                continue;
            }

            var place = file.SpanOf(start, start + 1);
            if (NameOf(line) is not { } name)
            {
                diagnostics.Error(place, "expected NAME=value");
                continue;
            }

            var written = line[(line.IndexOf('=') + 1)..];
            var quote = start + line.Length - written.TrimStart().Length;
            if (text[quote] is not ('"' or '\''))
            {
                values.Add(new(name, written.Split([" #", "\t#"], 2, StringSplitOptions.TrimEntries)[0]));
            }
            else if (Unquote(text, quote) is var (value, end) && IsBlank(text[end..text.IndexOf('\n', end)]))
            {
                values.Add(new(name, value));
                start = end;
            }
            else
            {
                diagnostics.Error(place, "this value must end with its closing quote");
                break;
            }
        }

        return values;
    }

    private static bool IsBlank(string line) => line.TrimStart() is "" or ['#', ..];

    private static string? NameOf(string line)
    {
        var name = line.Split('=', 2) is [var left, _] ? left.Trim() : "";
        name = name.Split([' ', '\t'], 2, StringSplitOptions.TrimEntries) is ["export", var rest] ? rest : name;
        return name.Length > 0
            && name.All(character => char.IsLetterOrDigit(character) || character is '_' or '-' or '.')
            ? name
            : null;
    }

    /// <summary>Returns the value, which may span lines, and the offset after its closing quote.</summary>
    private static (string Value, int End)? Unquote(string text, int start)
    {
        var value = new StringBuilder();
        for (var index = start + 1; index < text.Length; index++)
        {
            if (text[index] == text[start])
            {
                return (value.ToString(), index + 1);
            }

            var escape = text[start] == '"' && text[index] == '\\' ? "nrt\"\\$".IndexOf(text[index + 1]) : -1;
            value.Append(escape < 0 ? text[index] : "\n\r\t\"\\$"[escape]);
            index += escape < 0 ? 0 : 1;
        }

        return null;
    }
}
