namespace Mynah.Jsonnet.Library;

/// <summary>
/// Finds a pattern in linear time (Knuth-Morris-Pratt). <c>IndexOf</c> is quadratic on adversarial text.
/// </summary>
internal static class TextSearch
{
    /// <summary>
    /// Returns the start of each match, including overlapping matches. An empty pattern never matches.
    /// </summary>
    public static List<int> FindAll(Meter meter, string text, string pattern)
    {
        List<int> starts = [];
        if (pattern.Length == 0 || pattern.Length > text.Length)
        {
            return starts;
        }

        meter.Scan((long)text.Length + pattern.Length);
        meter.Allocate(pattern.Length, sizeof(int));

        // For each prefix of the pattern, the length of the longest shorter prefix that it also ends with.
        var borders = new int[pattern.Length];
        for (var i = 1; i < pattern.Length; i++)
        {
            borders[i] = Advance(borders[i - 1], pattern[i]);
        }

        for (int i = 0, matched = 0; i < text.Length; i++)
        {
            matched = Advance(matched, text[i]);
            if (matched == pattern.Length)
            {
                meter.Allocate(4 * sizeof(int));
                starts.Add(i + 1 - matched);
                matched = borders[matched - 1];
            }
        }

        return starts;

        int Advance(int matched, char next)
        {
            while (matched > 0 && pattern[matched] != next)
            {
                matched = borders[matched - 1];
            }

            return pattern[matched] == next ? matched + 1 : 0;
        }
    }

    /// <summary>
    /// Returns up to <paramref name="max"/> non-overlapping matches, chosen from one end, in text order.
    /// </summary>
    public static List<int> FindNonOverlapping(Meter meter, string text, string pattern, long max, bool fromEnd)
    {
        var all = FindAll(meter, text, pattern);
        List<int> chosen = [];
        for (var i = 0; i < all.Count && chosen.Count < max; i++)
        {
            var start = all[fromEnd ? ^(i + 1) : i];
            if (chosen.Count == 0 || Math.Abs(start - chosen[^1]) >= pattern.Length)
            {
                chosen.Add(start);
            }
        }

        if (fromEnd)
        {
            chosen.Reverse();
        }

        return chosen;
    }
}
