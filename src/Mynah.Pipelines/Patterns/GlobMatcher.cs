namespace Mynah.Pipelines.Patterns;

/// <summary>
/// Matches a glob by simulating an NFA, one character at a time. No state is visited twice for one character, so the
/// work is bounded by the pattern's length times the text's length.
/// </summary>
internal ref struct GlobMatcher
{
    private const int Phases = 3;
    private const int MaxCellsOnStack = 1024;

    private readonly GlobToken[] _tokens;
    private StateSet _now;
    private StateSet _next;
    private bool _mayEnd;

    private GlobMatcher(GlobToken[] tokens, Span<int> cells)
    {
        _tokens = tokens;
        _now = new(cells[..(cells.Length / 2)]);
        _next = new(cells[(cells.Length / 2)..]);
    }

    private enum Phase
    {
        InSegment,
        SegmentStart,

        /// <summary>Inside the name of a folder that <c>**/</c> skips.</summary>
        InSkippedFolder,
    }

    public static bool Matches(GlobToken[] tokens, string text)
    {
        var size = tokens.Length * Phases * 4;
        var cells = size <= MaxCellsOnStack ? stackalloc int[size] : new int[size];
        return new GlobMatcher(tokens, cells).Run(text);
    }

    private bool Run(string text)
    {
        Advance(0, Phase.SegmentStart);
        for (var at = 0; at < text.Length;)
        {
            var spent = _now;
            _now = _next;
            _next = spent;
            _next.Clear();
            _mayEnd = false;
            if (_now.Count == 0)
            {
                return false;
            }

            var character = CodePoints.Take(text, ref at);

            // A visit may add states to the list that is being iterated.
            for (var index = 0; index < _now.Count; index++)
            {
                if (Visit(_now[index] / Phases, (Phase)(_now[index] % Phases), character))
                {
                    return true;
                }
            }
        }

        return _mayEnd;
    }

    /// <returns>Returns true if the text matches regardless of its remaining characters.</returns>
    private bool Visit(int index, Phase phase, int character)
    {
        var token = _tokens[index];
        switch (token.Kind)
        {
            case GlobTokenKind.Literal or GlobTokenKind.Slash when token.Character == character:
                Advance(token.Next, character == '/' ? Phase.SegmentStart : Phase.InSegment);
                break;
            case GlobTokenKind.AnyCharacter when character != '/':
            case GlobTokenKind.Class when token.Class!.Contains(character):
                Advance(token.Next, Phase.InSegment);
                break;
            case GlobTokenKind.Choice:
                // In doublestar, an alternative may start with a "**" segment wherever its brace is.
                foreach (var start in token.Alternatives)
                {
                    _now.Add(start, Phase.SegmentStart);
                }

                break;
            case GlobTokenKind.Star:
                return VisitStar(index, phase, character);
        }

        return false;
    }

    private bool VisitStar(int index, Phase phase, int character)
    {
        var after = _tokens[index].Next;
        if (_tokens[after].Kind == GlobTokenKind.Star)
        {
            after = _tokens[after].Next;
            if (phase != Phase.InSegment && _tokens[after].Kind == GlobTokenKind.End)
            {
                return true;
            }

            if (phase != Phase.InSegment && _tokens[after].Kind == GlobTokenKind.Slash)
            {
                SkipFolders(index, phase, _tokens[after].Next, character);
                return false;
            }
        }

        _now.Add(after, Phase.InSegment);
        if (character != '/')
        {
            _next.Add(index, Phase.InSegment);
            Advance(after, Phase.InSegment);
        }

        return false;
    }

    private void SkipFolders(int index, Phase phase, int after, int character)
    {
        if (phase == Phase.SegmentStart)
        {
            _now.Add(after, Phase.SegmentStart);
        }

        _next.Add(index, Phase.InSkippedFolder);
        if (character == '/')
        {
            Advance(after, Phase.SegmentStart);
        }
    }

    private void Advance(int index, Phase phase)
    {
        _next.Add(index, phase);
        _mayEnd |= _tokens[index].MayEnd;
    }

    /// <summary>A sparse set: adding, testing and clearing all take constant time.</summary>
    private ref struct StateSet(Span<int> cells)
    {
        private readonly Span<int> _members = cells[..(cells.Length / 2)];
        private readonly Span<int> _positions = cells[(cells.Length / 2)..];

        public int Count { get; private set; }

        public readonly int this[int position] => _members[position];

        public void Add(int token, Phase phase)
        {
            var place = (token * Phases) + (int)phase;
            if (_positions[place] >= Count || _members[_positions[place]] != place)
            {
                _positions[place] = Count;
                _members[Count++] = place;
            }
        }

        public void Clear() => Count = 0;
    }
}
