using System.Xml;
using System.Xml.Linq;

namespace Mynah.Server.Runs.Badges;

/// <summary>Draws a label and a status side by side, as SVG.</summary>
internal static class BadgeImage
{
    private const int Height = 20;
    private const int Padding = 6;
    private const int MaxLabelLength = 80;
    private const string Grey = "#6e7781";

    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";

    public static string Draw(string label, RunState? state)
    {
        // These are Woodpecker's words, because scripts search badges for them.
        var (word, colour) = state switch
        {
            RunState.Success => ("success", "#2a7f3a"),
            RunState.Failure => ("failure", "#cf222e"),
            RunState.Pending or RunState.Running => ("started", "#9a6700"),
            RunState.Error or RunState.Killed => ("error", Grey),
            _ => ("none", Grey),
        };
        label = string.Concat(label.Where(XmlConvert.IsXmlChar).Take(MaxLabelLength));
        var (left, right) = (WidthOf(label), WidthOf(word));
        return new XElement(
            Svg + "svg",
            new XAttribute("width", left + right),
            new XAttribute("height", Height),
            new XAttribute("role", "img"),
            new XElement(Svg + "title", $"{label}: {word}"),
            new XElement(Svg + "clipPath", new XAttribute("id", "corners"), Box(0, left + right, new("rx", 3))),
            new XElement(
                Svg + "g",
                new XAttribute("clip-path", "url(#corners)"),
                new XAttribute("font-family", "Verdana,DejaVu Sans,sans-serif"),
                new XAttribute("font-size", 11),
                Box(0, left, new("fill", "#444d56")),
                Box(left, right, new("fill", colour)),
                Text(0, left, label),
                Text(left, right, word)))
            .ToString(SaveOptions.DisableFormatting);
    }

    private static XElement Box(int start, int width, XAttribute look) => new(
        Svg + "rect",
        new XAttribute("x", start),
        new XAttribute("width", width),
        new XAttribute("height", Height),
        look);

    /// <summary>Sets the text's width explicitly, because the viewer's font is unknown.</summary>
    private static XElement Text(int start, int width, string text) => new(
        Svg + "text",
        new XAttribute("x", start + Padding),
        new XAttribute("y", 14),
        new XAttribute("textLength", width - (2 * Padding)),
        new XAttribute("fill", "#fff"),
        text);

    private static int WidthOf(string text) => (2 * Padding) + text.Sum(character => character switch
    {
        'i' or 'j' or 'l' => 3,
        'f' or 't' or 'I' or ' ' or '.' or ':' => 4,
        'r' or '-' or '/' => 5,
        'c' or 's' or 'z' => 6,
        'm' or 'w' or 'M' or 'W' or >= '\u2E80' => 11,
        >= 'A' and <= 'Z' => 8,
        _ => 7,
    });
}
