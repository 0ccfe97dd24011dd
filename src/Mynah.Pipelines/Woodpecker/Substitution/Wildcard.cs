namespace Mynah.Pipelines.Woodpecker.Substitution;

/// <summary>The pattern of <c>${V#pattern}</c>, in which <c>*</c> and <c>?</c> also match a slash.</summary>
internal static class Wildcard
{
    /// <summary>Runs in time proportional to the text's length times the pattern's length.</summary>
    public static string Strip(string text, string pattern, bool fromEnd, bool longest)
    {
        if (Parse(pattern) is not { } tokens)
        {
            return text;
        }

        if (fromEnd)
        {
            tokens.Reverse();
        }

        // reached[i] means that the first i tokens match all text read so far.
        var (reached, next) = (new bool[tokens.Count + 1], new bool[tokens.Count + 1]);
        reached[0] = true;
        var matched = 0;
        for (var read = 0; reached.AsSpan().Contains(true); read++)
        {
            for (var i = 0; i < tokens.Count; i++)
            {
                reached[i + 1] |= reached[i] && tokens[i] is null;
            }

            matched = reached[^1] ? read : matched;
            if (read == text.Length || (reached[^1] && !longest))
            {
                break;
            }

            var character = fromEnd ? text[^(read + 1)] : text[read];
            Array.Clear(next);
            for (var i = 0; i < tokens.Count; i++)
            {
                next[i] |= reached[i] && tokens[i] is null;
                next[i + 1] = reached[i] && tokens[i]?.Invoke(character) == true;
            }

            (reached, next) = (next, reached);
        }

        return fromEnd ? text[..^matched] : text[matched..];
    }

    /// <summary>
    /// Returns a predicate for each character and null for each star, or null if the pattern is malformed.
    /// </summary>
    private static List<Predicate<char>?>? Parse(string pattern)
    {
        var tokens = new List<Predicate<char>?>();
        for (var i = 0; i < pattern.Length; i++)
        {
            if (pattern[i] is '*' or '?')
            {
                tokens.Add(pattern[i] == '*' ? null : _ => true);
            }
            else if (pattern[i] != '[')
            {
                var expected = pattern[i] == '\\' && i + 1 < pattern.Length ? pattern[++i] : pattern[i];
                tokens.Add(character => character == expected);
            }
            else if (pattern.IndexOf(']', i) is var end and >= 0)
            {
                var isNegated = pattern[i + 1] is '!' or '^';
                var members = pattern[(i + (isNegated ? 2 : 1))..end];
                tokens.Add(character => IsAmong(members, character) != isNegated);
                i = end;
            }
            else
            {
                return null;
            }
        }

        return tokens;
    }

    private static bool IsAmong(string members, char character)
    {
        for (var i = 0; i < members.Length; i++)
        {
            var low = members[i];
            var high = i + 2 < members.Length && members[i + 1] == '-' ? members[i += 2] : low;
            if (character >= low && character <= high)
            {
                return true;
            }
        }

        return false;
    }
}
