namespace Mynah.Jsonnet.Syntax;

/// <summary>How the keywords and symbols are written.</summary>
internal static class TokenText
{
    private static readonly (string Text, TokenKind Kind)[] Keywords =
    [
        ("assert", TokenKind.Assert), ("else", TokenKind.Else), ("error", TokenKind.Error),
        ("false", TokenKind.False), ("for", TokenKind.For), ("function", TokenKind.Function), ("if", TokenKind.If),
        ("import", TokenKind.Import), ("importbin", TokenKind.ImportBin), ("importstr", TokenKind.ImportStr),
        ("in", TokenKind.In), ("local", TokenKind.Local), ("null", TokenKind.Null), ("self", TokenKind.Self),
        ("super", TokenKind.Super), ("tailstrict", TokenKind.TailStrict), ("then", TokenKind.Then),
        ("true", TokenKind.True),
    ];

    // Longer symbols come before their prefixes.
    private static readonly (string Text, TokenKind Kind)[] Symbols =
    [
        (",", TokenKind.Comma), (":", TokenKind.Colon), (".", TokenKind.Dot), (";", TokenKind.Semicolon),
        ("{", TokenKind.OpenBrace), ("}", TokenKind.CloseBrace), ("[", TokenKind.OpenBracket),
        ("]", TokenKind.CloseBracket), ("(", TokenKind.OpenParenthesis), (")", TokenKind.CloseParenthesis),
        ("==", TokenKind.Equal), ("!=", TokenKind.NotEqual), ("<=", TokenKind.LessOrEqual),
        (">=", TokenKind.GreaterOrEqual), ("<<", TokenKind.ShiftLeft), (">>", TokenKind.ShiftRight),
        ("&&", TokenKind.And), ("||", TokenKind.Or), ("=", TokenKind.Assign), ("$", TokenKind.Dollar),
        ("+", TokenKind.Plus), ("-", TokenKind.Minus), ("*", TokenKind.Star), ("/", TokenKind.Slash),
        ("%", TokenKind.Percent), ("!", TokenKind.Not), ("~", TokenKind.Tilde), ("<", TokenKind.Less),
        (">", TokenKind.Greater), ("&", TokenKind.Ampersand), ("^", TokenKind.Caret), ("|", TokenKind.Bar),
    ];

    public static string Of(TokenKind kind) => Keywords.Concat(Symbols).First(entry => entry.Kind == kind).Text;

    public static TokenKind KindOfWord(string word)
    {
        foreach (var (text, kind) in Keywords)
        {
            if (text == word)
            {
                return kind;
            }
        }

        return TokenKind.Identifier;
    }

    public static Token? SymbolAt(string source, int offset)
    {
        foreach (var (text, kind) in Symbols)
        {
            if (source[offset] == text[0] && source.AsSpan(offset).StartsWith(text))
            {
                return new Token(kind, offset, text);
            }
        }

        return null;
    }
}
