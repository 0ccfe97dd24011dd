using Mynah.Jsonnet.Manifests;

namespace Mynah.Jsonnet.Library;

/// <summary>Quoting for other languages. A value that is not a string is turned into one first.</summary>
internal static class EscapeFunctions
{
    public static Builtin[] All =>
    [
        new("escapeStringJson", "str", Json),
        new("escapeStringPython", "str", Json),
        new("escapeStringBash", "str", call => Escape(call, "'", character => character == '\'' ? "'\"'\"'" : null)),
        new("escapeStringDollars", "str", call => Escape(call, "", character => character == '$' ? "$$" : null)),

        // The first is the reference implementation's spelling, and the second that of its manual.
        new("escapeStringXML", "str", call => Escape(call, "", XmlEntity)),
        new("escapeStringXml", "str", call => Escape(call, "", XmlEntity)),
    ];

    private static StringValue Json(Arguments call)
    {
        var text = new TextBuilder(call.Meter);
        JsonWriter.Quote(text, JsonWriter.ToText(call.Meter, call[0]));
        return text.ToValue();
    }

    private static string? XmlEntity(char character) => character switch
    {
        '<' => "&lt;",
        '>' => "&gt;",
        '&' => "&amp;",
        '"' => "&quot;",
        '\'' => "&apos;",
        _ => null,
    };

    private static StringValue Escape(Arguments call, string quote, Func<char, string?> replace)
    {
        var content = JsonWriter.ToText(call.Meter, call[0]);
        call.Meter.Scan(content.Length);
        var text = new TextBuilder(call.Meter).Append(quote);
        var plain = 0;
        for (var i = 0; i < content.Length; i++)
        {
            if (replace(content[i]) is { } replacement)
            {
                text.Append(content.AsSpan(plain..i)).Append(replacement);
                plain = i + 1;
            }
        }

        return text.Append(content.AsSpan(plain)).Append(quote).ToValue();
    }
}
