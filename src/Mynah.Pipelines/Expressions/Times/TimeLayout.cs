namespace Mynah.Pipelines.Expressions.Times;

/// <summary>
/// Go's layouts, which show how the moment <c>Mon Jan 2 15:04:05 MST 2006</c> would be written. Each element is named
/// by that text: <c>01</c> is the month in two digits.
/// </summary>
internal static class TimeLayout
{
    public const string Rfc3339 = "2006-01-02T15:04:05Z07:00";

    // Longer elements come before their prefixes.
    private static readonly string[] Elements =
    [
        "January", "Jan", "Monday", "Mon", "MST", "2006", "002", "__2", "_2", "01", "02", "03", "04", "05", "06", "15",
        "1", "2", "3", "4", "5", "PM", "pm", "-070000", "-07:00:00", "-0700", "-07:00", "-07", "Z070000", "Z07:00:00",
        "Z0700", "Z07:00", "Z07",
    ];

    /// <summary>Splits a layout into its elements and the single characters between them.</summary>
    public static IEnumerable<string> Split(string layout)
    {
        for (var at = 0; at < layout.Length;)
        {
            var piece = layout.Substring(at, LengthOfFirst(layout.AsSpan(at)));
            at += piece.Length;
            yield return piece;
        }
    }

    private static int LengthOfFirst(ReadOnlySpan<char> rest)
    {
        if (rest is ['.' or ',', ('0' or '9') and var digit, ..])
        {
            var after = rest[1..].TrimStart(digit);
            return after is [>= '0' and <= '9', ..] ? 1 : rest.Length - after.Length;
        }

        foreach (var element in Elements)
        {
            if (rest.StartsWith(element))
            {
                var isWord = element is "Jan" or "Mon" && rest is [_, _, _, >= 'a' and <= 'z', ..];
                return isWord || rest.StartsWith("_2006") ? 1 : element.Length;
            }
        }

        return 1;
    }
}
