using System.Globalization;

namespace Mynah.Pipelines.Patterns;

/// <summary>Walks an RE2 pattern, and reads the parts that stand for one character: escapes and classes.</summary>
internal sealed class Re2Scanner(string pattern)
{
    // A Unicode category has hundreds of ranges, while other parts of a pattern have only a few.
    private const int MaxCategories = 32;

    private int _at;
    private int _categories;

    public int At => _at;

    public bool AtEnd => _at >= pattern.Length;

    public ReadOnlySpan<char> Rest => pattern.AsSpan(_at);

    public bool Take(string text)
    {
        var found = Rest.StartsWith(text);
        _at += found ? text.Length : 0;
        return found;
    }

    public string Take(int length) => pattern[_at..(_at += length)];

    public int TakeCodePoint() => CodePoints.Take(pattern, ref _at);

    public CharacterSet ReadSet(bool anyCase) => Rest[0] == '['
        ? ReadBrackets(anyCase)
        : ReadNamedEscape(anyCase) ?? Adjust(CharacterSet.Of(ReadCharacter()), anyCase, negated: false);

    /// <summary>Case folding comes before negation: <c>(?i)[^a]</c> excludes "A" too.</summary>
    private static CharacterSet Adjust(CharacterSet set, bool anyCase, bool negated)
    {
        set = anyCase ? set.InAnyCase() : set;
        return negated ? set.Complement() : set;
    }

    private CharacterSet ReadBrackets(bool anyCase)
    {
        var open = _at++;
        var negated = Take("^");
        var first = _at;
        HashSet<(int, int)> ranges = [];
        while (_at == first || !Take("]"))
        {
            if (AtEnd)
            {
                throw new ProblemException("\"[\" is never closed", open);
            }

            ranges.UnionWith((ReadPosixClass(anyCase) ?? ReadNamedEscape(anyCase))?.Ranges ?? [ReadRange()]);
        }

        return Adjust(new(ranges), anyCase, negated);
    }

    private (int Low, int High) ReadRange()
    {
        var start = _at;
        var low = ReadCharacter();
        if (Rest is not ['-', not ']', ..])
        {
            return (low, low);
        }

        _at++;
        var high = ReadCharacter();
        return low <= high
            ? (low, high)
            : throw new ProblemException($"the range \"{pattern[start.._at]}\" runs backwards", start);
    }

    private CharacterSet? ReadPosixClass(bool anyCase)
    {
        var start = _at;
        if (!Rest.StartsWith("[:") || Rest[2..].IndexOf(":]") is not (>= 0 and var length))
        {
            return null;
        }

        var name = Take(length + 4)[2..^2];
        var negated = name.StartsWith('^');
        var set = Re2Classes.Posix(negated ? name[1..] : name)
            ?? throw new ProblemException($"there is no class \"[:{name}:]\"", start);
        return Adjust(set, anyCase, negated);
    }

    private CharacterSet? ReadNamedEscape(bool anyCase)
    {
        if (Rest is not ['\\', var letter, ..])
        {
            return null;
        }

        if (Re2Classes.Perl(letter) is { } perl)
        {
            _at += 2;
            return Adjust(perl, anyCase, char.IsUpper(letter));
        }

        if (letter is not ('p' or 'P'))
        {
            return null;
        }

        var start = _at;
        if (++_categories > MaxCategories)
        {
            throw new ProblemException($"it names more Unicode categories than the limit of {MaxCategories}", start);
        }

        _at += 2;
        var name = ReadBraced() ?? Take(AtEnd ? 0 : 1);
        var caret = name.StartsWith('^');
        var set = Re2Classes.Unicode(caret ? name[1..] : name) ?? throw new ProblemException(
            $"\"{pattern[start.._at]}\" is not a Unicode category, such as \\p{{L}} or \\p{{Nd}}", start);
        return Adjust(set, anyCase, caret != (letter == 'P'));
    }

    private int ReadCharacter()
    {
        var start = _at;
        if (!Take("\\"))
        {
            return TakeCodePoint();
        }

        if (AtEnd)
        {
            throw new ProblemException("a backslash at the end escapes nothing", start);
        }

        if (Rest is ['0', ..] or [>= '1' and <= '7', >= '0' and <= '7', ..])
        {
            return ReadOctal();
        }

        return TakeCodePoint() switch
        {
            'a' => '\a',
            'f' => '\f',
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            'v' => '\v',
            'x' => ReadHexadecimal(start),
            >= '1' and <= '9' => throw new ProblemException("RE2 has no backreferences", start),
            < 128 and var mark when !char.IsAsciiLetter((char)mark) => mark,
            _ => throw new ProblemException($"\"{pattern[start.._at]}\" is not an escape in RE2", start),
        };
    }

    private int ReadOctal()
    {
        var value = 0;
        for (var digits = 0; digits < 3 && Rest is [>= '0' and <= '7', ..]; digits++)
        {
            value = (value * 8) + (pattern[_at++] - '0');
        }

        return value;
    }

    private int ReadHexadecimal(int start)
    {
        var digits = ReadBraced() ?? (Rest.Length >= 2 ? Take(2) : "");
        return uint.TryParse(digits, NumberStyles.AllowHexSpecifier, null, out var value) && value <= CodePoints.Last
            ? (int)value
            : throw new ProblemException("\"\\x\" needs two hexadecimal digits, or a code point in braces", start);
    }

    private string? ReadBraced() =>
        Rest is ['{', ..] && Rest.IndexOf('}') is > 0 and var close ? Take(close + 1)[1..^1] : null;
}
