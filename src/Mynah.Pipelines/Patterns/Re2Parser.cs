using System.Globalization;

namespace Mynah.Pipelines.Patterns;

/// <summary>Checks a pattern against RE2's grammar, and writes its equal for .NET with every flag applied.</summary>
internal sealed class Re2Parser(string pattern)
{
    private const int MaxNesting = 100;
    private const int MaxRepeat = 1000;

    // .NET refuses an automaton of over 10,000 nodes, and counts five for each character once there is an anchor.
    private const int MaxSize = 1900;

    private readonly Re2Scanner _scanner = new(pattern);
    private readonly Re2Translation _output = new();
    private Flags _flags;

    [Flags]
    private enum Flags
    {
        None = 0,
        AnyCase = 1,
        ManyLines = 2,
        DotMatchesNewline = 4,
    }

    public Re2Translation Parse()
    {
        _output.Size = ReadAlternatives(depth: 0);
        return _scanner.AtEnd ? _output : throw new RefusalException("\")\" closes nothing", _scanner.At);
    }

    /// <returns>The size of what was read.</returns>
    private int ReadAlternatives(int depth)
    {
        var size = 0;

        // The size of the item that a repetition would apply to; zero if there is none.
        var last = 0;
        var repeated = false;
        while (!_scanner.AtEnd && _scanner.Rest[0] != ')')
        {
            var start = _scanner.At;
            if (ReadRepetition() is { } copies)
            {
                if (last == 0 || repeated)
                {
                    throw new RefusalException($"\"{pattern[start.._scanner.At]}\" has nothing to repeat", start);
                }

                size += last * (copies - 1);
                repeated = true;
            }
            else if (_scanner.Take("|"))
            {
                _output.Write("|");
                last = 0;
            }
            else if (_scanner.Take(@"\Q"))
            {
                var length = ReadQuoted();
                size += length;
                (last, repeated) = length > 0 ? (1, false) : (last, repeated);
            }
            else
            {
                last = ReadItem(depth);
                size += last;
                repeated = false;
            }

            if (size > MaxSize)
            {
                throw new RefusalException(
                    $"with its repetitions written out, it is over the limit of {MaxSize} characters", start);
            }
        }

        return size;
    }

    /// <returns>How many copies of the item the engine makes, or null if no repetition stands here.</returns>
    private int? ReadRepetition()
    {
        var start = _scanner.At;
        int copies;
        if (_scanner.Rest[0] is '*' or '+' or '?')
        {
            copies = _scanner.Rest[0] == '+' ? 2 : 1;
            _output.Write(_scanner.Take(1));
        }
        else if (PeekCounts() is var (length, least, most))
        {
            if (least > MaxRepeat || most > MaxRepeat)
            {
                throw new RefusalException($"the count is over the limit of {MaxRepeat}", start);
            }

            if (most < least)
            {
                throw new RefusalException("the first count is greater than the second", start);
            }

            copies = Math.Max(most ?? (least + 1), 1);
            _output.Write(_scanner.Take(length));
        }
        else
        {
            return null;
        }

        // Laziness changes where a match ends, never whether there is one.
        _scanner.Take("?");
        return copies;
    }

    /// <summary>A brace that does not start <c>{n}</c>, <c>{n,}</c> or <c>{n,m}</c> is a literal one.</summary>
    private (int Length, int Least, int? Most)? PeekCounts()
    {
        var rest = _scanner.Rest;
        if (rest[0] != '{' || rest.IndexOf('}') is not (> 0 and var close))
        {
            return null;
        }

        return rest[1..close].ToString().Split(',', 3) switch
        {
            [var only] when Count(only) is { } count => (close + 1, count, count),
            [var first, ""] when Count(first) is { } least => (close + 1, least, null),
            [var first, var second] when Count(first) is { } least && Count(second) is { } most =>
                (close + 1, least, most),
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

    private int ReadQuoted()
    {
        var length = 0;
        for (; !_scanner.AtEnd && !_scanner.Take(@"\E"); length++)
        {
            var character = CharacterSet.Of(_scanner.TakeCodePoint());
            _output.Write(_flags.HasFlag(Flags.AnyCase) ? character.InAnyCase() : character);
        }

        return length;
    }

    private int ReadItem(int depth)
    {
        if (_scanner.Rest[0] == '(')
        {
            return ReadGroup(depth + 1);
        }

        if (ReadAnchor() is { } anchor)
        {
            _output.Write(anchor);
        }
        else if (_scanner.Take("."))
        {
            _output.Write(
                _flags.HasFlag(Flags.DotMatchesNewline) ? Re2Classes.Any : CharacterSet.Of('\n').Complement());
        }
        else
        {
            _output.Write(_scanner.ReadSet(_flags.HasFlag(Flags.AnyCase)));
        }

        return 1;
    }

    private string? ReadAnchor()
    {
        var manyLines = _flags.HasFlag(Flags.ManyLines);
        return _scanner.Rest switch
        {
            ['^' or '$', ..] when manyLines => $"(?m:{_scanner.Take(1)})",

            // .NET's "$" would also match before a final newline.
            ['^' or '$', ..] => _scanner.Take(1) == "^" ? @"(?:\A)" : @"(?:\z)",
            ['\\', 'A' or 'z' or 'b' or 'B', ..] => $"(?:{_scanner.Take(2)})",
            _ => null,
        };
    }

    private int ReadGroup(int depth)
    {
        var open = _scanner.At;
        if (depth > MaxNesting)
        {
            throw new RefusalException($"groups nest deeper than the limit of {MaxNesting}", open);
        }

        var outer = _flags;
        _scanner.Take("(");
        if (_scanner.Rest is ['?', '=' or '!', ..] or ['?', '<', '=' or '!', ..])
        {
            throw new RefusalException("RE2 has no lookahead or lookbehind", open);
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
                // These flags hold to the end of the enclosing group.
                return 0;
            }
        }

        _output.Write("(?:");
        var size = ReadAlternatives(depth);
        if (!_scanner.Take(")"))
        {
            throw new RefusalException("\"(\" is never closed", open);
        }

        _output.Write(")");
        _flags = outer;
        return Math.Max(size, 1);
    }

    private void SkipName(int open)
    {
        var name = _scanner.Take(Math.Max(_scanner.Rest.IndexOf('>'), 0));
        if (name == "" || !name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '_'))
        {
            throw new RefusalException("a group's name is letters, digits and underscores, closed by \">\"", open);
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
            throw new RefusalException("after \"(?\" RE2 takes a name, \":\" or the flags i, m, s and U", open);
        }

        _flags = (_flags | FlagsOf(halves[0])) & ~FlagsOf(halves.ElementAtOrDefault(1) ?? "");
    }

    private static Flags FlagsOf(string letters) =>
        (letters.Contains('i') ? Flags.AnyCase : Flags.None)
        | (letters.Contains('m') ? Flags.ManyLines : Flags.None)
        | (letters.Contains('s') ? Flags.DotMatchesNewline : Flags.None);
}
