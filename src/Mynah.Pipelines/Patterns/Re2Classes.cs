using System.Globalization;

namespace Mynah.Pipelines.Patterns;

/// <summary>The sets of characters that RE2 has names for.</summary>
internal static class Re2Classes
{
    /// <summary>In the order of <see cref="UnicodeCategory"/>, without the unassigned code points.</summary>
    private const string CategoryNames =
        "Lu Ll Lt Lm Lo Mn Mc Me Nd Nl No Zs Zl Zp Cc Cf Cs Co Pc Pd Ps Pe Pi Pf Po Sm Sc Sk So";

    private static readonly Lazy<Dictionary<string, CharacterSet>> Categories = new(FindCategories);

    public static CharacterSet Any => new([(0, CodePoints.Last)]);

    public static CharacterSet? Perl(char name) => name switch
    {
        'd' or 'D' => Posix("digit"),
        'w' or 'W' => Posix("word"),
        's' or 'S' => FromBounds("\t\n\f\r  "),
        _ => null,
    };

    public static CharacterSet? Posix(string name) => name switch
    {
        "alnum" => FromBounds("09AZaz"),
        "alpha" => FromBounds("AZaz"),
        "ascii" => FromBounds("\0\x7F"),
        "blank" => FromBounds("\t\t  "),
        "cntrl" => FromBounds("\0\x1F\x7F\x7F"),
        "digit" => FromBounds("09"),
        "graph" => FromBounds("!~"),
        "lower" => FromBounds("az"),
        "print" => FromBounds(" ~"),
        "punct" => FromBounds("!/:@[`{~"),
        "space" => FromBounds("\t\r  "),
        "upper" => FromBounds("AZ"),
        "word" => FromBounds("09AZ__az"),
        "xdigit" => FromBounds("09AFaf"),
        _ => null,
    };

    /// <summary>
    /// Returns a general category. .NET has no table of scripts, so names such as <c>Greek</c> are unknown.
    /// </summary>
    public static CharacterSet? Unicode(string name) => name == "Any" ? Any : Categories.Value.GetValueOrDefault(name);

    private static CharacterSet FromBounds(string bounds) =>
        new(bounds.Chunk(2).Select(pair => ((int)pair[0], (int)pair[1])));

    private static Dictionary<string, CharacterSet> FindCategories()
    {
        var names = CategoryNames.Split(' ');
        List<(string Name, int Low, int High)> runs = [];
        for (var low = 0; low <= CodePoints.Last;)
        {
            var category = CharUnicodeInfo.GetUnicodeCategory(low);
            var high = low;
            while (high < CodePoints.Last && CharUnicodeInfo.GetUnicodeCategory(high + 1) == category)
            {
                high++;
            }

            if (category != UnicodeCategory.OtherNotAssigned)
            {
                runs.Add((names[(int)category], low, high));
                runs.Add((names[(int)category][..1], low, high));
            }

            low = high + 1;
        }

        return runs
            .GroupBy(run => run.Name, run => (run.Low, run.High))
            .ToDictionary(group => group.Key, group => new CharacterSet(group));
    }
}
