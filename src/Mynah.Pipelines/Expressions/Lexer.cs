using System.Globalization;
using System.Text;
using Mynah.Pipelines.Patterns;

namespace Mynah.Pipelines.Expressions;

internal enum TokenKind
{
    Name,
    Symbol,
    Literal,
    End,
}

internal readonly record struct Token(TokenKind Kind, string Text, int Offset, object? Value = null);

/// <summary>Splits an expression into tokens, with lookahead.</summary>
internal sealed class Lexer
{
    private static readonly string[] Pairs = ["==", "!=", "<=", ">=", "&&", "||", "??", "?.", "..", "**", "::"];

    private readonly string _text;
    private readonly List<Token> _tokens = [];
    private int _at;
    private int _next;

    public Lexer(string text)
    {
        _text = text;
        while (SkipBlanks())
        {
            _tokens.Add(ReadToken());
        }

        _tokens.Add(new(TokenKind.End, "", text.Length));
    }

    private ReadOnlySpan<char> Rest => _text.AsSpan(_at);

    public Token Peek(int ahead = 0) => _tokens[Math.Min(_next + ahead, _tokens.Count - 1)];

    public Token Take()
    {
        var token = Peek();
        _next++;
        return token;
    }

    public bool Take(string text)
    {
        var found = Peek().Text == text;
        _next += found ? 1 : 0;
        return found;
    }

    public Token Expect(string text) => Peek().Text == text ? Take() : throw Expected($"\"{text}\"");

    public Token ExpectName() => Peek().Kind == TokenKind.Name ? Take() : throw Expected("a name");

    public ProblemException Expected(string what) => new(
        Peek() switch
        {
            { Kind: TokenKind.End } => $"expected {what}, but the expression ends",
            { Text: "=" } => $"expected {what}, not \"=\"; compare with \"==\"",
            { Kind: TokenKind.Literal } literal => $"expected {what}, not {literal.Text}",
            var token => $"expected {what}, not \"{token.Text}\"",
        },
        Peek().Offset);

    private static bool IsNamePart(char letter) => char.IsLetterOrDigit(letter) || letter is '_' or '$';

    private bool SkipBlanks()
    {
        while (true)
        {
            _at = _text.Length - Rest.TrimStart().Length;
            if (Rest.StartsWith("//"))
            {
                SkipWhile(letter => letter != '\n');
            }
            else if (Rest.StartsWith("/*"))
            {
                var length = Rest[2..].IndexOf("*/");
                _at += length >= 0 ? length + 4 : throw new ProblemException("the comment is never closed", _at);
            }
            else
            {
                return !Rest.IsEmpty;
            }
        }
    }

    private Token ReadToken()
    {
        var start = _at;
        if (Rest is ['"' or '\'' or '`', ..] or [>= '0' and <= '9', ..] or ['.', >= '0' and <= '9', ..])
        {
            var value = Rest[0] is '"' or '\'' or '`' ? StringLiteral.Read(_text, ref _at) : ReadNumber();
            return new(TokenKind.Literal, _text[start.._at], start, value);
        }

        if (Rest is ['b' or 'B', '"' or '\'', ..])
        {
            var bytes = ReadBytes();
            return new(TokenKind.Literal, _text[start.._at], start, bytes);
        }

        var first = _text[_at++];
        if (IsNamePart(first) || first == '#')
        {
            SkipWhile(IsNamePart);
            return new(first == '#' ? TokenKind.Symbol : TokenKind.Name, _text[start.._at], start);
        }

        _at += !Rest.IsEmpty && Pairs.Contains(_text.Substring(start, 2)) ? 1 : 0;
        return new(TokenKind.Symbol, _text[start.._at], start);
    }

    /// <summary>Reads a byte-string literal as an array. An escape gives one byte, not one character.</summary>
    private List<object?> ReadBytes()
    {
        var open = ++_at;
        StringLiteral.Read(_text, ref _at);
        var start = 0;
        var bytes = StringLiteral.Read(Encoding.Latin1.GetString(Encoding.UTF8.GetBytes(_text[open.._at])), ref start);
        return bytes.All(one => one <= byte.MaxValue)
            ? [.. bytes.Select(one => (object)(long)one)]
            : throw new ProblemException("an escape in a byte string must be one byte", open);
    }

    private object ReadNumber()
    {
        var start = _at;
        SkipWhile(IsNamePart);
        if (Rest is ['.'] or ['.', not '.', ..])
        {
            _at++;
            SkipWhile(IsNamePart);
        }

        if (_text[_at - 1] is 'e' or 'E' && Rest is ['+' or '-', ..] && _text[start + 1] is not ('x' or 'X'))
        {
            _at++;
            SkipWhile(IsNamePart);
        }

        var digits = _text[start.._at].Replace("_", "", StringComparison.Ordinal).ToLowerInvariant();
        object? value = digits switch
        {
            ['0', 'x', .. var rest] => Integer(rest, 16),
            ['0', 'o', .. var rest] => Integer(rest, 8),
            ['0', 'b', .. var rest] => Integer(rest, 2),
            _ when digits.All(char.IsAsciiDigit) => Integer(digits, 10),
            _ when double.TryParse(digits, NumberStyles.Float, null, out var real) && double.IsFinite(real) => real,
            _ => null,
        };
        return value ?? throw new ProblemException($"{_text[start.._at]} is not a number that fits in 64 bits", start);
    }

    private static long? Integer(string digits, int radix)
    {
        var value = 0L;
        foreach (var character in digits)
        {
            var digit = "0123456789abcdef".IndexOf(character);
            if (digit < 0 || digit >= radix || value > (long.MaxValue - digit) / radix)
            {
                return null;
            }

            value = (value * radix) + digit;
        }

        return digits == "" ? null : value;
    }

    private void SkipWhile(Func<char, bool> test)
    {
        while (_at < _text.Length && test(_text[_at]))
        {
            _at++;
        }
    }
}
