namespace Mynah.Jsonnet.Syntax;

/// <summary>Cuts source text into tokens, one at a time.</summary>
internal sealed class Lexer(SourceText source)
{
    private readonly Cursor _cursor = new(source);

    public Token Next()
    {
        SkipSpaceAndComments();
        var start = _cursor.Offset;
        return _cursor.Current switch
        {
            _ when _cursor.AtEnd => new Token(TokenKind.End, start, ""),
            '"' or '\'' => new Token(TokenKind.String, start, StringLiterals.ReadQuoted(_cursor)),
            '@' => new Token(TokenKind.String, start, StringLiterals.ReadVerbatim(_cursor)),
            '|' when _cursor.Rest.StartsWith("|||") =>
                new Token(TokenKind.TextBlock, start, StringLiterals.ReadBlock(_cursor)),
            >= '0' and <= '9' => ReadNumber(start),
            '_' or (>= 'a' and <= 'z') or (>= 'A' and <= 'Z') => ReadWord(start),
            _ => ReadSymbol(start),
        };
    }

    private void SkipSpaceAndComments()
    {
        while (true)
        {
            _cursor.SkipAny(" \t\r\n");
            var start = _cursor.Offset;
            if (_cursor.Skip("#") || _cursor.Skip("//"))
            {
                _cursor.SkipPast("\n");
            }
            else if (!_cursor.Skip("/*"))
            {
                return;
            }
            else if (!_cursor.SkipPast("*/"))
            {
                throw _cursor.Error("the comment has no closing */", start);
            }
        }
    }

    private Token ReadWord(int start)
    {
        while (char.IsAsciiLetterOrDigit(_cursor.Current) || _cursor.Current == '_')
        {
            _cursor.Offset++;
        }

        var word = _cursor.Text[start.._cursor.Offset];
        return new Token(TokenText.KindOfWord(word), start, word);
    }

    private Token ReadNumber(int start)
    {
        if (!_cursor.Skip("0"))
        {
            SkipDigits();
        }
        else if (char.IsAsciiDigit(_cursor.Current) || _cursor.Current == '_')
        {
            throw _cursor.Error("a number cannot have a leading zero", start);
        }

        if (_cursor.Skip("."))
        {
            SkipDigits();
        }

        if (_cursor.Skip("e") || _cursor.Skip("E"))
        {
            _cursor.Offset += _cursor.Current is '+' or '-' ? 1 : 0;
            SkipDigits();
        }

        return new Token(TokenKind.Number, start, _cursor.Text[start.._cursor.Offset].Replace("_", ""));
    }

    private void SkipDigits()
    {
        do
        {
            if (!char.IsAsciiDigit(_cursor.Current))
            {
                throw _cursor.Error("the number needs a digit here", _cursor.Offset);
            }

            _cursor.SkipAny("0123456789");
        }
        while (_cursor.Skip("_"));
    }

    private Token ReadSymbol(int start)
    {
        if (TokenText.SymbolAt(_cursor.Text, start) is { } symbol)
        {
            _cursor.Offset += symbol.Text.Length;
            return symbol;
        }

        var stray = char.ConvertToUtf32(_cursor.Text, start);
        var shown = stray is > ' ' and <= '~' ? $"\"{(char)stray}\"" : $"U+{stray:X4}";
        throw _cursor.Error($"unexpected character {shown}", start);
    }
}
