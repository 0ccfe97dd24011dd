namespace Mynah.Pipelines.Patterns;

/// <summary>
/// Parses a glob into linked tokens. Alternatives share their continuation, so braces do not multiply.
/// </summary>
internal sealed class GlobParser(string pattern)
{
    private const int MaxNesting = 32;

    private readonly List<GlobToken> _tokens = [];
    private int _at;

    public GlobToken[] Parse()
    {
        var pending = ReadSequence([], depth: 0);
        Add(new(GlobTokenKind.End), pending);
        for (var index = _tokens.Count - 1; index >= 0; index--)
        {
            _tokens[index].MayEnd = MayEndAt(_tokens[index]);
        }

        return [.. _tokens];
    }

    /// <summary>Takes and returns the pending links, which must be pointed at the next token.</summary>
    private List<Action<int>> ReadSequence(List<Action<int>> pending, int depth)
    {
        while (_at < pattern.Length && !(depth > 0 && pattern[_at] is ',' or '}'))
        {
            if (pattern[_at] == '{')
            {
                pending = ReadChoice(pending, depth + 1);
            }
            else
            {
                var token = ReadToken();
                Add(token, pending);
                pending = [next => token.Next = next];
            }
        }

        return pending;
    }

    private List<Action<int>> ReadChoice(List<Action<int>> pending, int depth)
    {
        var open = _at;
        if (depth > MaxNesting)
        {
            throw new ProblemException($"braces nest deeper than the limit of {MaxNesting}", open);
        }

        var choice = new GlobToken(GlobTokenKind.Choice);
        Add(choice, pending);
        List<Action<int>> ends = [];
        do
        {
            _at++;
            ends.AddRange(ReadSequence([choice.Alternatives.Add], depth));
        }
        while (_at < pattern.Length && pattern[_at] == ',');

        if (_at++ == pattern.Length)
        {
            throw new ProblemException("\"{\" is never closed", open);
        }

        return ends;
    }

    private GlobToken ReadToken()
    {
        if (pattern[_at] == '[')
        {
            return new(GlobTokenKind.Class) { Class = ReadClass() };
        }

        var kind = pattern[_at] switch
        {
            '*' => GlobTokenKind.Star,
            '?' => GlobTokenKind.AnyCharacter,
            '/' => GlobTokenKind.Slash,
            _ => GlobTokenKind.Literal,
        };
        return new(kind) { Character = ReadCharacter() };
    }

    private CharacterSet ReadClass()
    {
        var open = _at++;
        var negated = _at < pattern.Length && pattern[_at] is '!' or '^';
        _at += negated ? 1 : 0;
        List<(int, int)> ranges = [];
        while (_at < pattern.Length && pattern[_at] != ']')
        {
            var low = ReadCharacter();
            var high = low;
            if (_at + 1 < pattern.Length && pattern[_at] == '-' && pattern[_at + 1] != ']')
            {
                _at++;
                high = Math.Max(low, ReadCharacter());
            }

            ranges.Add((low, high));
        }

        if (_at++ == pattern.Length)
        {
            throw new ProblemException("\"[\" is never closed", open);
        }

        if (ranges.Count == 0)
        {
            throw new ProblemException("a character class is empty; write \"\\]\" for a bracket inside one", open);
        }

        return negated ? new CharacterSet(ranges).Complement() : new(ranges);
    }

    private int ReadCharacter()
    {
        if (pattern[_at] == '\\' && ++_at == pattern.Length)
        {
            throw new ProblemException("a backslash at the end escapes nothing", _at - 1);
        }

        return CodePoints.Take(pattern, ref _at);
    }

    private void Add(GlobToken token, List<Action<int>> pending)
    {
        pending.ForEach(link => link(_tokens.Count));
        _tokens.Add(token);
    }

    private bool MayEndAt(GlobToken token)
    {
        if (token.Kind == GlobTokenKind.Choice)
        {
            return token.Alternatives.Exists(start => _tokens[start].MayEnd);
        }

        var rest = "";
        for (; token.Kind is GlobTokenKind.Star or GlobTokenKind.Slash && rest.Length < 4; token = _tokens[token.Next])
        {
            rest += (char)token.Character;
        }

        // "docs/**" matches "docs" too, since that may be the folder.
        return token.Kind == GlobTokenKind.End && rest is "" or "*" or "**" or "**/" or "/**" or "/**/";
    }
}
