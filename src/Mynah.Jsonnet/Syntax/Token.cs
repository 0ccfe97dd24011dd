namespace Mynah.Jsonnet.Syntax;

internal enum TokenKind
{
    End, Identifier, Number, String, TextBlock,

    Assert, Else, Error, False, For, Function, If, Import, ImportBin, ImportStr, In, Local, Null, Self, Super,
    TailStrict, Then, True,

    OpenBrace, CloseBrace, OpenBracket, CloseBracket, OpenParenthesis, CloseParenthesis,
    Comma, Dot, Semicolon, Colon, Assign, Dollar,

    Not, Tilde, Star, Slash, Percent, Plus, Minus, ShiftLeft, ShiftRight, Less, LessOrEqual, Greater, GreaterOrEqual,
    Equal, NotEqual, Ampersand, Caret, Bar, And, Or,
}

/// <summary>A token. For a string, the text is the value with escapes decoded.</summary>
internal readonly record struct Token(TokenKind Kind, int Offset, string Text);
