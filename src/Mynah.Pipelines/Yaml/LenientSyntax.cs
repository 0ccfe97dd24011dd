using System.Text;
using Mynah.Pipelines.Planning;

namespace Mynah.Pipelines.Yaml;

/// <summary>
/// Rewrites non-standard YAML that Go's library accepts into standard YAML, without changing any value. This covers
/// unindented lines in brackets or quotes, a comment directly after either or after <c>|</c>, <c>[-]</c>,
/// <c>*alias:</c>, the escape <c>\'</c>, and spaces on the empty lines that start a block scalar.
/// </summary>
internal sealed class LenientSyntax(string text)
{
    private readonly StringBuilder _repaired = new();

    // Where each edit ends in the repaired text, and how much longer the text has become up to there.
    private readonly List<int> _ends = [];
    private readonly List<int> _added = [];
    private int _copied;
    private int _position;
    private int _lineStart;

    // The column of the key or the dash that the value being read belongs to.
    private int _parent = -1;

    private char Current => At(_position);

    /// <summary>Returns the file as standard YAML, or null if nothing needed to be rewritten.</summary>
    public static YamlSource? Repair(YamlSource source)
    {
        var layout = new LenientSyntax(source.Text);
        layout.ScanBlock();
        if (layout._ends.Count == 0)
        {
            return null;
        }

        var repaired = layout._repaired.Append(source.Text.AsSpan(layout._copied)).ToString();
        return source with
        {
            Text = repaired,
            Locate = (start, end) => source.Locate(layout.Original(start), layout.Original(end)),
            Fill = source.Fill is { } fill
                ? (scalar, start, end) => fill(scalar, layout.Original(start), layout.Original(end))
                : null,
        };
    }

    private int Original(int offset)
    {
        var found = _ends.BinarySearch(offset);
        var last = found >= 0 ? found : ~found - 1;
        return last < 0 ? offset : offset - _added[last];
    }

    private char At(int offset) => offset < text.Length ? text[offset] : '\0';

    private bool IsGap(int offset) => At(offset) is ' ' or '\t' or '\n' or '\0';

    private void Add(char character, int count = 1)
    {
        if (count > 0 && _repaired.Length + count < 2 * Limits.MaxExpandedCharacters)
        {
            _repaired.Append(text.AsSpan(_copied, _position - _copied)).Append(character, count);
            _copied = _position;
            _ends.Add(_repaired.Length);
            _added.Add(_repaired.Length - _position);
        }
    }

    private void Remove(int count)
    {
        _repaired.Append(text.AsSpan(_copied, _position - _copied));
        _copied = _position += count;
        _ends.Add(_repaired.Length);
        _added.Add(_repaired.Length - _position);
    }

    private void ScanBlock()
    {
        int? nodeColumn = null;
        while (_position < text.Length)
        {
            var column = _position - _lineStart;
            if (Current is '-' or '?' or ':' && IsGap(_position + 1))
            {
                _parent = Current == ':' ? nodeColumn ?? column : column;
                nodeColumn = null;
                _position++;
            }
            else if (Current == '\n')
            {
                _lineStart = ++_position;
                nodeColumn = null;
            }
            else if (!SkipSpaceOrComment())
            {
                nodeColumn ??= column;
                ScanBlockNode();
            }
        }
    }

    private void ScanBlockNode()
    {
        if (Current is '[' or '{')
        {
            ScanFlow();
        }
        else if (Current is '|' or '>')
        {
            ScanBlockScalar();
        }
        else if (!ScanQuotedOrProperty())
        {
            SkipPlain("\n");
            if (Current == '\n')
            {
                SkipLinesOfValue();
            }
        }
    }

    private void ScanBlockScalar()
    {
        Add(' ', _parent + 1 - (_position - _lineStart));
        var statesIndent = false;
        for (_position++; Current is '+' or '-' or (>= '1' and <= '9'); _position++)
        {
            statesIndent |= char.IsAsciiDigit(Current);
        }

        SeparateComment();
        _position = EndOfLine(_position);
        while (!statesIndent
            && _position < text.Length
            && text.AsSpan(_position + 1).IndexOfAnyExcept(' ') is >= 0 and var spaces
            && At(_position + 1 + spaces) == '\n')
        {
            _position++;
            if (spaces > 0)
            {
                Remove(spaces);
            }
        }

        SkipLinesOfValue();
    }

    private void ScanFlow()
    {
        var depth = 0;
        do
        {
            if (Current == '\n')
            {
                IndentNextLine();
            }
            else if (Current is '[' or '{' or ']' or '}' or ',' or ':')
            {
                depth += Current is '[' or '{' ? 1 : Current is ']' or '}' ? -1 : 0;
                _position++;
                SeparateComment();
            }
            else if (Current == '-' && At(_position + 1) is ',' or ']' or '}')
            {
                Add('"');
                _position++;
                Add('"');
            }
            else if (!SkipSpaceOrComment() && !ScanQuotedOrProperty())
            {
                SkipPlain("\n,[]{}");
            }
        }
        while (depth > 0 && _position < text.Length);
    }

    private bool ScanQuotedOrProperty()
    {
        var first = Current;
        if (first is '&' or '*' or '!')
        {
            SkipPlain(" \t\n,[]{}");
            Add(' ', first == '*' && Current == ':' ? 1 : 0);
            return true;
        }

        if (first is not ('"' or '\''))
        {
            return false;
        }

        // A doubled single quote scans as two adjacent scalars, which gives the same result.
        for (_position++; _position < text.Length && Current != first;)
        {
            if (Current == '\n')
            {
                IndentNextLine();
            }
            else if (first == '"' && Current == '\\' && At(_position + 1) == '\'')
            {
                Remove(1);
            }
            else
            {
                _position += first == '"' && Current == '\\' && At(_position + 1) is '"' or '\\' ? 2 : 1;
            }
        }

        _position = Math.Min(_position + 1, text.Length);
        SeparateComment();
        return true;
    }

    private bool SkipSpaceOrComment()
    {
        var start = _position;
        _position = Current == '#' ? EndOfLine(start) : Current is ' ' or '\t' ? start + 1 : start;
        return _position > start;
    }

    private void SkipPlain(string stops)
    {
        do
        {
            _position++;
        }
        while (_position < text.Length
            && !stops.Contains(Current)
            && !(Current == ':' && IsGap(_position + 1))
            && !(Current == '#' && IsGap(_position - 1)));
    }

    /// <summary>Skips to the end of a value, which includes every line that is indented more than its key.</summary>
    private void SkipLinesOfValue()
    {
        _position = EndOfLine(_position);
        while (_position < text.Length
            && text.AsSpan(_position + 1).IndexOfAnyExcept(' ') is >= 0 and var indent
            && (indent > Math.Max(_parent, 0) || At(_position + 1 + indent) == '\n'))
        {
            _position = EndOfLine(_position + 1);
        }
    }

    private void IndentNextLine()
    {
        _lineStart = ++_position;
        var indent = Math.Max(text.AsSpan(_position).IndexOfAnyExcept(' '), 0);
        Add(' ', At(_position + indent) == '\n' ? 0 : _parent + 1 - indent);
    }

    private void SeparateComment() => Add(' ', Current == '#' ? 1 : 0);

    private int EndOfLine(int offset) => text.IndexOf('\n', offset) is >= 0 and var end ? end : text.Length;
}
