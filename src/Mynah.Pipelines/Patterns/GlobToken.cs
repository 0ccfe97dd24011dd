namespace Mynah.Pipelines.Patterns;

internal enum GlobTokenKind
{
    Literal,

    /// <summary>An unescaped <c>/</c>: only this ends a <c>**</c> segment.</summary>
    Slash,
    AnyCharacter,
    Class,

    /// <summary>One asterisk. Whether two asterisks form a <c>**</c> segment depends on what precedes them.</summary>
    Star,
    Choice,
    End,
}

/// <summary>One element of a glob, linked to the next element. Links only point forwards.</summary>
internal sealed class GlobToken(GlobTokenKind kind)
{
    public GlobTokenKind Kind { get; } = kind;

    public int Character { get; init; }

    public CharacterSet? Class { get; init; }

    /// <summary>For the last token of an alternative, the token after the closing brace.</summary>
    public int Next { get; set; }

    /// <summary>Where each alternative of a choice starts.</summary>
    public List<int> Alternatives { get; } = [];

    /// <summary>Whether a text that ends just before this token matches.</summary>
    public bool MayEnd { get; set; }
}
