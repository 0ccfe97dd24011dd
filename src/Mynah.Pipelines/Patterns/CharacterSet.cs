using System.Text;

namespace Mynah.Pipelines.Patterns;

/// <summary>A set of code points, as ranges that are sorted and do not touch.</summary>
internal sealed class CharacterSet
{
    private const int LastCased = 0x1E943;
    private const int KelvinSign = 0x212A;
    private const int LongS = 0x17F;

    private static readonly Lazy<List<(int Letter, int Other)>> AsciiPairs = new(() => PairsOf(AsciiCaseGroups()));
    private static readonly Lazy<List<(int Letter, int Other)>> UnicodePairs = new(() => PairsOf(AllCaseGroups()));

    private readonly List<(int Low, int High)> _ranges = [];

    public CharacterSet(IEnumerable<(int Low, int High)> ranges)
    {
        var sorted = ranges.ToList();
        sorted.Sort();
        foreach (var (low, high) in sorted)
        {
            if (_ranges.Count > 0 && low <= _ranges[^1].High + 1)
            {
                _ranges[^1] = (_ranges[^1].Low, Math.Max(high, _ranges[^1].High));
            }
            else
            {
                _ranges.Add((low, high));
            }
        }
    }

    public IReadOnlyList<(int Low, int High)> Ranges => _ranges;

    public static CharacterSet Of(int codePoint) => new([(codePoint, codePoint)]);

    public bool Contains(int codePoint)
    {
        var (first, last) = (0, _ranges.Count - 1);
        while (first <= last)
        {
            var middle = (first + last) / 2;
            if (codePoint < _ranges[middle].Low)
            {
                last = middle - 1;
            }
            else if (codePoint > _ranges[middle].High)
            {
                first = middle + 1;
            }
            else
            {
                return true;
            }
        }

        return false;
    }

    public CharacterSet Complement()
    {
        List<(int Low, int High)> gaps = [];
        var next = 0;
        foreach (var (low, high) in _ranges)
        {
            gaps.Add((next, low - 1));
            next = high + 1;
        }

        gaps.Add((next, CodePoints.Last));
        return new(gaps.Where(gap => gap.Low <= gap.High));
    }

    public CharacterSet InAnyCase()
    {
        // Nearly every pattern is ASCII, and should not pay for building the Unicode table.
        var pairs = _ranges is [] or [.., { High: < 128 }] ? AsciiPairs.Value : UnicodePairs.Value;
        List<(int Low, int High)> ranges = [.. _ranges];
        foreach (var (low, high) in _ranges)
        {
            for (var at = ~pairs.BinarySearch((low, -1)); at < pairs.Count && pairs[at].Letter <= high; at++)
            {
                if (pairs[at].Other < low || pairs[at].Other > high)
                {
                    ranges.Add((pairs[at].Other, pairs[at].Other));
                }
            }
        }

        return new(ranges);
    }

    /// <summary>Returns the sorted pairs of each letter with each of its case variants.</summary>
    private static List<(int Letter, int Other)> PairsOf(IEnumerable<int[]> groups) =>
        [.. groups.SelectMany(group => group.SelectMany(_ => group, (letter, other) => (letter, other))).Order()];

    private static IEnumerable<int[]> AsciiCaseGroups() => Enumerable.Range('a', 26).Select(letter => letter switch
    {
        'k' => ['k', 'K', KelvinSign],
        's' => ['s', 'S', LongS],
        _ => new[] { letter, letter - 'a' + 'A' },
    });

    private static int[][] AllCaseGroups()
    {
        var beyondAscii = Enumerable.Range(128, LastCased - 127)
            .Where(Rune.IsValid)
            .Select(point => (Point: point, Folded: Rune.ToLowerInvariant(Rune.ToUpperInvariant(new(point))).Value))
            .Where(letter => letter.Folded != letter.Point && letter.Folded >= 128)
            .GroupBy(letter => letter.Folded, letter => letter.Point)
            .Select(group => group.Append(group.Key).ToArray());
        return [.. AsciiCaseGroups(), .. beyondAscii];
    }
}
