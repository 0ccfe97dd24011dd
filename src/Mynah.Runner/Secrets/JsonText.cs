using System.Globalization;
using System.Text;

namespace Mynah.Runner.Secrets;

/// <summary>Which characters a JSON writer escapes. Writers differ, and masking must match each form exactly.</summary>
internal enum JsonEscapes
{
    /// <summary>As jq and JavaScript do.</summary>
    Required,

    /// <summary>As Go does. Plugins receive JSON in this form.</summary>
    Html,

    /// <summary>As Python does.</summary>
    NonAscii,
}

internal static class JsonText
{
    /// <summary>Escapes text for a JSON string, without adding quotes.</summary>
    public static string Escape(string text, JsonEscapes escapes)
    {
        var escaped = new StringBuilder(text.Length);
        foreach (var character in text)
        {
            _ = character switch
            {
                '"' or '\\' => escaped.Append('\\').Append(character),
                '\n' => escaped.Append(@"\n"),
                '\r' => escaped.Append(@"\r"),
                '\t' => escaped.Append(@"\t"),
                '\b' => escaped.Append(@"\b"),
                '\f' => escaped.Append(@"\f"),
                _ when NeedsNumber(character, escapes) =>
                    escaped.Append(CultureInfo.InvariantCulture, $@"\u{(int)character:x4}"),
                _ => escaped.Append(character),
            };
        }

        return escaped.ToString();
    }

    private static bool NeedsNumber(char character, JsonEscapes escapes) => character < ' ' || escapes switch
    {
        JsonEscapes.Html => character is '<' or '>' or '&' or '\u2028' or '\u2029',
        JsonEscapes.NonAscii => character > '\x7f',
        _ => false,
    };
}
