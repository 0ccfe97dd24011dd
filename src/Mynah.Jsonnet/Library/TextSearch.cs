namespace Mynah.Jsonnet.Library;

/// <summary>
/// Finds a pattern in linear time, by Knuth, Morris and Pratt. <c>IndexOf</c> is quadratic on text made to defeat it.
/// </summary>
internal static class TextSearch
{
    /// <summary>Where each match starts, those that overlap included. An empty pattern matches nowhere.</summary>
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

    /// <summary>Up to <paramref name="most"/> matches that do not overlap, chosen from one end, in order.</summary>
    public static List<int> FindApart(Meter meter, string text, string pattern, long most, bool fromEnd)
    {
        var all = FindAll(meter, text, pattern);
        List<int> chosen = [];
        for (var i = 0; i < all.Count && chosen.Count < most; i++)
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
