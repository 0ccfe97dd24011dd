using Mynah.Pipelines.Diagnostics;

namespace Mynah.Pipelines.Yaml;

public enum ScalarKind
{
    Null,
    Boolean,
    WholeNumber,
    RealNumber,
    Text,
}

public enum ScalarStyle
{
    Plain,
    Quoted,
    Block,
}

public sealed class YamlScalar(SourceSpan span, string text, ScalarStyle style, ScalarKind kind)
    : YamlNode(span, new Extent(1, text.Length, 0))
{
    /// <summary>The text as written, without quotes and escapes: the number <c>1.10</c> has the text "1.10".</summary>
    public string Text => text;

    public ScalarStyle Style => style;

    public ScalarKind Kind => kind;

    /// <summary>The value in canonical form: <c>True</c> is "true", <c>0xff</c> is "255", null is empty.</summary>
    public string Printed => ScalarTypes.Print(text, kind);

    /// <summary>Whether some of the text came from outside the file, and was filled in after parsing.</summary>
    internal bool IsSubstituted { get; init; }

    /// <summary>The variables that were substituted into the scalar, including unset variables.</summary>
    internal IReadOnlyList<Insertion> Insertions { get; init; } = [];
}

internal sealed record Insertion(string Variable, SourceSpan Span, string Written);
