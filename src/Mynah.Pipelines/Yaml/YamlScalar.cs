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
    /// <summary>As written, less quotes and escapes: the number <c>1.10</c> has the text "1.10".</summary>
    public string Text => text;

    public ScalarStyle Style => style;

    public ScalarKind Kind => kind;

    /// <summary>Its value printed back: <c>True</c> is "true", <c>0xff</c> is "255", null is empty.</summary>
    public string Printed => ScalarTypes.Print(text, kind);

    /// <summary>Whether some of its text came from outside the file and was put in after parsing.</summary>
    internal bool IsFilled { get; init; }

    /// <summary>The variables that were substituted into it, whether or not they had a value.</summary>
    internal IReadOnlyList<Insertion> Insertions { get; init; } = [];
}

internal sealed record Insertion(string Variable, SourceSpan Span, string Written);
