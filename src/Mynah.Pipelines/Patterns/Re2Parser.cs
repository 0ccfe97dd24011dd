using System.Globalization;

namespace Mynah.Pipelines.Patterns;

/// <summary>Checks a pattern against RE2's grammar, and compiles it with every flag applied.</summary>
internal sealed class Re2Parser(string pattern)
{
    private const int MaxNesting = 100;
    private const int MaxRepeat = 1000;
    private const int MaxSize = 5000;

    private readonly Re2Scanner _scanner = new(pattern);
    private Flags _flags;

    [Flags]
    private enum Flags
    {
        None = 0,
        AnyCase = 1,
        ManyLines = 2,
        DotMatchesNewline = 4,
    }

    public Re2Program Parse()
    {
        var program = ReadAlternatives(depth: 0);
        return _scanner.AtEnd ? program : throw new ProblemException("\")\" closes nothing", _scanner.At);
    }

    private Re2Program ReadAlternatives(int depth)
    {
        List<Re2Program> alternatives = [];
        var size = 0;
        do
        {
            alternatives.Add(ReadSequence(depth));
            CheckSize(size += alternatives[^1].Code.Length + 2);
        }
        while (_scanner.Take("|"));

        return Re2Program.Choice(alternatives);
    }

    private Re2Program ReadSequence(int depth)
    {
        List<Re2Program> items = [];
        var size = 0;
        var isRepeated = false;
        while (_scanner.Rest is [not (')' or '|'), ..])
        {
            var start = _scanner.At;
            if (ReadRepetition() is not var (min, max))
            {
                var read = _scanner.Take(@"\Q") ? ReadQuoted() : ReadItem(depth) is { } item ? [item] : [];
                CheckSize(size += read.Sum(part => part.Code.Length));
                items.AddRange(read);
                isRepeated = false;
                continue;
            }

            if (items is not [.., var last] || isRepeated)
            {
                throw new ProblemException($"\"{pattern[start.._scanner.At]}\" has nothing to repeat", start);
            }

            if ((long)Math.Max(last.Repeats, 1) * (max ?? min) > MaxRepeat)
            {
                throw new ProblemException($"it repeats more often than the limit of {MaxRepeat}", start);
            }

            CheckSize(size += last.LengthRepeated(min, max) - last.Code.Length);
            items[^1] = last.Repeat(min, max);
            isRepeated = true;
        }

        return Re2Program.Sequence(items);
    }

    private void CheckSize(int size)
    {
        if (size > MaxSize)
        {
            throw new ProblemException(
                $"with its repetitions written out, it is over the limit of {MaxSize} parts", _scanner.At - 1);
        }
    }

    private (int Min, int? Max)? ReadRepetition()
    {
        var counts = _scanner.Rest[0] switch
        {
            '*' => (1, 0, null),
            '+' => (1, 1, null),
            '?' => (1, 0, 1),
            _ => PeekCounts(),
        };
        if (counts is not var (length, min, max))
        {
            return null;
        }

        if (max < min)
        {
            throw new ProblemException("the first count is greater than the second", _scanner.At);
        }

        _scanner.Take(length);

        // Laziness changes where a match ends, never whether there is one.
        _scanner.Take("?");
        return (min, max);
    }

    /// <summary>A brace that does not start <c>{n}</c>, <c>{n,}</c> or <c>{n,m}</c> is a literal one.</summary>
    private (int Length, int Min, int? Max)? PeekCounts()
    {
        var rest = _scanner.Rest;
        if (rest[0] != '{' || rest.IndexOf('}') is not (> 0 and var close))
        {
            return null;
        }

        return rest[1..close].ToString().Split(',', 3) switch
        {
            [var only] when Count(only) is { } count => (close + 1, count, count),
            [var first, ""] when Count(first) is { } min => (close + 1, min, null),
            [var first, var second] when Count(first) is { } min && Count(second) is { } max =>
                (close + 1, min, max),
            _ => null,
        };
    }

    private static int? Count(string digits)
    {
        if (digits is "" or ['0', _, ..] || !digits.All(char.IsAsciiDigit))
        {
            return null;
        }

        return digits.Length > 8 ? int.MaxValue : int.Parse(digits, CultureInfo.InvariantCulture);
    }

    private List<Re2Program> ReadQuoted()
    {
        List<Re2Program> characters = [];
        while (!_scanner.AtEnd && !_scanner.Take(@"\E"))
        {
            var set = CharacterSet.Of(_scanner.TakeCodePoint());
            characters.Add(Re2Program.Of(_flags.HasFlag(Flags.AnyCase) ? set.InAnyCase() : set));
        }

        return characters;
    }

    /// <summary>Returns null for a group that only sets flags.</summary>
    private Re2Program? ReadItem(int depth)
    {
        if (_scanner.Rest[0] == '(')
        {
            return ReadGroup(depth + 1);
        }

        if (PeekAnchor() is { } anchor)
        {
            _scanner.Take(_scanner.Rest[0] == '\\' ? 2 : 1);
            return Re2Program.Of(anchor);
        }

        return Re2Program.Of(!_scanner.Take(".") ? _scanner.ReadSet(_flags.HasFlag(Flags.AnyCase))
            : _flags.HasFlag(Flags.DotMatchesNewline) ? Re2Classes.Any
            : CharacterSet.Of('\n').Complement());
    }

    private Re2Operation? PeekAnchor() => _scanner.Rest switch
    {
        ['^', ..] when _flags.HasFlag(Flags.ManyLines) => Re2Operation.LineStart,
        ['$', ..] when _flags.HasFlag(Flags.ManyLines) => Re2Operation.LineEnd,
        ['^', ..] or ['\\', 'A', ..] => Re2Operation.TextStart,
        ['$', ..] or ['\\', 'z', ..] => Re2Operation.TextEnd,
        ['\\', 'b', ..] => Re2Operation.WordBoundary,
        ['\\', 'B', ..] => Re2Operation.NoWordBoundary,
        _ => null,
    };

    private Re2Program? ReadGroup(int depth)
    {
        var open = _scanner.At;
        if (depth > MaxNesting)
        {
            throw new ProblemException($"groups nest deeper than the limit of {MaxNesting}", open);
        }

        var outer = _flags;
        _scanner.Take("(");
        if (_scanner.Rest is ['?', '=' or '!', ..] or ['?', '<', '=' or '!', ..])
        {
            throw new ProblemException("RE2 has no lookahead or lookbehind", open);
        }

        if (_scanner.Take("?P<") || _scanner.Take("?<"))
        {
            SkipName(open);
        }
        else if (_scanner.Take("?"))
        {
            ReadFlags(open);
            if (_scanner.Take(1) == ")")
            {
                // These flags apply until the end of the enclosing group.
                return null;
            }
        }

        var body = ReadAlternatives(depth);
        if (!_scanner.Take(")"))
        {
            throw new ProblemException("\"(\" is never closed", open);
        }

        _flags = outer;
        return body;
    }

    private void SkipName(int open)
    {
        var name = _scanner.Take(Math.Max(_scanner.Rest.IndexOf('>'), 0));
        if (name == "" || !name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '_'))
        {
            throw new ProblemException("a group's name is letters, digits and underscores, closed by \">\"", open);
        }

        _scanner.Take(">");
    }

    /// <summary>Stops before the <c>:</c> or <c>)</c> that ends the flags.</summary>
    private void ReadFlags(int open)
    {
        var length = _scanner.Rest.IndexOfAny(':', ')');
        var halves = _scanner.Take(Math.Max(length, 0)).Split('-');
        if (length < 0 || halves is not ([_] or [_, not ""]) || !string.Concat(halves).All("imsU".Contains))
        {
            throw new ProblemException("after \"(?\" RE2 takes a name, \":\" or the flags i, m, s and U", open);
        }

        _flags = (_flags | FlagsOf(halves[0])) & ~FlagsOf(halves.ElementAtOrDefault(1) ?? "");
    }

    private static Flags FlagsOf(string letters) =>
        (letters.Contains('i') ? Flags.AnyCase : Flags.None)
        | (letters.Contains('m') ? Flags.ManyLines : Flags.None)
        | (letters.Contains('s') ? Flags.DotMatchesNewline : Flags.None);
}
