using System.Globalization;
using System.Text;

namespace Mynah.Pipelines.Patterns;

/// <summary>
/// Respells patterns and texts so that .NET's engine sees what RE2 would. Each stretch of code points beyond ASCII
/// that a pattern treats alike becomes one private-use character. An emoji is then one character and not two, and no
/// accented letter counts as part of a word for <c>\b</c>.
/// </summary>
internal sealed class Re2Alphabet
{
    private const int Ascii = 128;
    private const int FirstSymbol = 0xE000;
    private const int MaxSymbols = 6400;

    private readonly int[] _starts;

    public Re2Alphabet(IEnumerable<CharacterSet> sets)
    {
        HashSet<int> starts = [Ascii];
        foreach (var (low, high) in sets.SelectMany(set => set.Ranges))
        {
            starts.Add(Math.Max(low, Ascii));
            starts.Add(Math.Max(high + 1, Ascii));
        }

        if (starts.Count > MaxSymbols)
        {
            throw new RefusalException($"it names more ranges of characters than the limit of {MaxSymbols}");
        }

        _starts = [.. starts];
        Array.Sort(_starts);
    }

    public string Spell(string text)
    {
        if (System.Text.Ascii.IsValid(text))
        {
            return text;
        }

        var spelled = new StringBuilder(text.Length);
        for (var at = 0; at < text.Length;)
        {
            spelled.Append((char)SymbolOf(CodePoints.Take(text, ref at)));
        }

        return spelled.ToString();
    }

    public string Spell(CharacterSet set)
    {
        // .NET has no empty class, and no respelled text holds U+FFFF.
        var spelled = new StringBuilder(set.Ranges.Count == 0 ? @"[\uFFFF" : "[");
        foreach (var (low, high) in set.Ranges)
        {
            spelled.Append(CultureInfo.InvariantCulture, $@"\u{SymbolOf(low):X4}-\u{SymbolOf(high):X4}");
        }

        return spelled.Append(']').ToString();
    }

    private int SymbolOf(int codePoint)
    {
        if (codePoint < Ascii)
        {
            return codePoint;
        }

        var found = Array.BinarySearch(_starts, codePoint);
        return FirstSymbol + (found >= 0 ? found : ~found - 1);
    }
}
