namespace Mynah.Pipelines.Diagnostics;

/// <summary>Suggests corrections for mistyped words.</summary>
public static class Spelling
{
    private const int MaxWordLength = 64;

    /// <summary>Returns the nearest candidate, or null if none is close enough to be a typo.</summary>
    public static string? Closest(string word, IEnumerable<string> candidates)
    {
        if (word.Length > MaxWordLength)
        {
            return null;
        }

        string? best = null;
        var toBeat = Math.Clamp(word.Length / 3, 1, 3) + 1;
        foreach (var candidate in candidates)
        {
            if (Math.Abs(candidate.Length - word.Length) < toBeat
                && Distance(word, candidate, toBeat) is var distance
                && distance < Math.Min(toBeat, word.Length))
            {
                (best, toBeat) = (candidate, distance);
            }
        }

        return best;
    }

    /// <summary>A hint such as <c>did you mean "image"?</c>, or null.</summary>
    public static string? Suggest(string word, IEnumerable<string> candidates) =>
        Closest(word, candidates) is { } closest ? $"did you mean \"{closest}\"?" : null;

    /// <summary>
    /// Returns the case-insensitive edit distance, with swaps of adjacent letters. Stops counting at
    /// <paramref name="enough"/>.
    /// </summary>
    private static int Distance(string left, string right, int enough)
    {
        Span<int> older = stackalloc int[right.Length + 1];
        Span<int> previous = stackalloc int[right.Length + 1];
        Span<int> row = stackalloc int[right.Length + 1];
        for (var j = 0; j <= right.Length; j++)
        {
            row[j] = j;
        }

        for (var i = 1; i <= left.Length; i++)
        {
            previous.CopyTo(older);
            row.CopyTo(previous);
            var min = row[0] = i;
            for (var j = 1; j <= right.Length; j++)
            {
                var replace = previous[j - 1] + (Same(left[i - 1], right[j - 1]) ? 0 : 1);
                row[j] = Math.Min(replace, Math.Min(previous[j], row[j - 1]) + 1);
                if (i > 1 && j > 1 && Same(left[i - 1], right[j - 2]) && Same(left[i - 2], right[j - 1]))
                {
                    row[j] = Math.Min(row[j], older[j - 2] + 1);
                }

                min = Math.Min(min, row[j]);
            }

            if (min >= enough)
            {
                return enough;
            }
        }

        return row[right.Length];
    }

    private static bool Same(char left, char right) => char.ToUpperInvariant(left) == char.ToUpperInvariant(right);
}
