using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Planning;

namespace Mynah.Pipelines.Woodpecker.Substitution;

/// <summary>Splits text into literals and <c>${}</c> references.</summary>
internal sealed class TemplateParser
{
    private const string ShellHint = "to leave it to the shell, double the dollar: $${...}";

    // Longer operators come before their prefixes.
    private static readonly string[] Operators =
        [":=", ":-", ":?", ":+", "=", ",,", ",", "^^", "^", "##", "#", "%%", "%", "//", "/#", "/%", "/", ":"];

    private readonly string _text;
    private int _position;
    private Problem? _problem;

    private TemplateParser(string text) => _text = text;

    /// <summary>A malformed <c>${</c> is reported and kept as text, so that the rest can still be checked.</summary>
    public static List<Piece> Parse(string text, Func<int, int, SourceSpan> locate, DiagnosticBag diagnostics)
    {
        var parser = new TemplateParser(text);
        var pieces = new List<Piece>();
        for (var errors = 0; !parser.ReadUntil("", pieces, depth: 0); errors++)
        {
            var start = parser._problem!.Offset ?? 0;
            diagnostics.Error(locate(start, Math.Max(parser._position, start + 2)), parser._problem.Message, ShellHint);

            // Each failure may have scanned to the end of the text, so the number of retries is limited.
            var end = errors < Limits.MaxDiagnostics ? start + 2 : text.Length;
            pieces.Add(new Literal(start, end, text[start..end]));
            parser._position = end;
        }

        return pieces;
    }

    private bool ReadUntil(string stops, List<Piece> pieces, int depth)
    {
        var plainStart = _position;
        void EndPlainText()
        {
            if (_position > plainStart)
            {
                pieces.Add(new Literal(plainStart, _position, _text[plainStart.._position]));
            }
        }

        while (_position < _text.Length && !stops.Contains(_text[_position]))
        {
            var start = _position;
            var next = start + 1 < _text.Length ? _text[start + 1] : '\0';
            if ((_text[start], next) is ('$', '$') or ('\\', '\\' or '/'))
            {
                EndPlainText();
                _position = plainStart = start + 2;
                pieces.Add(new Literal(start, _position, next.ToString()));
            }
            else if ((_text[start], next) is ('$', '{'))
            {
                EndPlainText();
                if (ReadReference(depth) is not { } reference)
                {
                    _problem = _problem! with { Offset = start };
                    return false;
                }

                pieces.Add(reference);
                plainStart = _position;
            }
            else
            {
                _position++;
            }
        }

        EndPlainText();
        return true;
    }

    private Reference? ReadReference(int depth)
    {
        var start = _position;
        _position += 2;
        if (depth == Limits.MaxNesting)
        {
            return Fail($"${{...}} is nested deeper than the limit of {Limits.MaxNesting}");
        }

        var isLength = Take("#");
        var nameStart = _position;
        while (_position < _text.Length && (char.IsLetterOrDigit(_text[_position]) || _text[_position] == '_'))
        {
            _position++;
        }

        if (_position == nameStart)
        {
            return Fail("\"${\" must be followed by a variable's name");
        }

        var name = _text[nameStart.._position];
        var written = isLength ? Reference.Length : Array.Find(Operators, Take) ?? "";
        var reference = ReadArguments(new Reference(start, start, name, written), depth + 1);
        if (reference is null || Take("}"))
        {
            return reference is null ? null : reference with { End = _position };
        }

        var opening = DiagnosticText.Quote("${" + name);
        return _position == _text.Length || _text[_position] is '\n' or ' ' or '"' or '\''
            ? Fail($"the substitution {opening} has no closing \"}}\"")
            : Fail($"the substitution {opening} can't go on with \"{_text[_position++]}\"");
    }

    private Reference? ReadArguments(Reference reference, int depth)
    {
        switch (reference.Operator)
        {
            case "=" or ":=" or ":-" or ":?" or ":+":
                List<Piece> fallback = [];
                return ReadUntil("}", fallback, depth)
                    ? reference with { Operator = Reference.Default, First = fallback }
                    : null;

            case "#" or "##" or "%" or "%%":
                return ReadArgument("}", depth) is { } pattern ? reference with { First = pattern } : null;

            case ":":
                if (ReadArgument(":}", depth) is not { } offset)
                {
                    return null;
                }

                reference = reference with { First = offset };
                return !Take(":") ? reference
                    : ReadArgument("}", depth) is { } length ? reference with { Second = length }
                    : null;

            case ['/', ..]:
                if (ReadArgument("/}", depth) is not { } old)
                {
                    return null;
                }

                return !Take("/") ? Fail("a replacement needs a second slash, as in ${NAME/old/new} or ${NAME/old/}")
                    : ReadArgument("}", depth, mayBeEmpty: true) is { } replacement
                        ? reference with { First = old, Second = replacement }
                        : null;

            default:
                return reference;
        }
    }

    private List<Piece>? ReadArgument(string stops, int depth, bool mayBeEmpty = false)
    {
        List<Piece> pieces = [];
        if (!ReadUntil(stops, pieces, depth))
        {
            return null;
        }

        if (pieces.Count == 0 && !mayBeEmpty)
        {
            Fail("the operator in this substitution has no argument");
            return null;
        }

        if (pieces.Count > 1 && pieces.Exists(piece => piece is Reference))
        {
            Fail("only a default can mix text with a nested ${...}");
            return null;
        }

        return pieces;
    }

    private bool Take(string expected)
    {
        var isNext = _text.AsSpan(_position).StartsWith(expected, StringComparison.Ordinal);
        _position += isNext ? expected.Length : 0;
        return isNext;
    }

    private Reference? Fail(string message)
    {
        _problem = new Problem(message);
        return null;
    }
}
