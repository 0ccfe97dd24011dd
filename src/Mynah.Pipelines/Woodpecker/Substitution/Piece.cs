using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Yaml;

namespace Mynah.Pipelines.Woodpecker.Substitution;

/// <summary>A part of a template, between two offsets in the text.</summary>
internal abstract record Piece(int Start, int End);

/// <summary>Literal text, or one escape sequence with its resulting character.</summary>
internal sealed record Literal(int Start, int End, string Text) : Piece(Start, End);

/// <summary>One <c>${}</c>. The operator is stored as written, except for the two constants below.</summary>
internal sealed record Reference(int Start, int End, string Name, string Operator) : Piece(Start, End)
{
    public const string Default = "=";
    public const string Length = "len";

    public IReadOnlyList<Piece> First { get; init; } = [];

    public IReadOnlyList<Piece>? Second { get; init; }

    /// <param name="span">The place that diagnostics point at.</param>
    /// <param name="template">The text that this reference was parsed from.</param>
    public Insertion InsertedAt(SourceSpan span, string template) => new(Name, span, template[Start..End]);

    /// <summary>This reference and those in its arguments.</summary>
    public IEnumerable<Reference> AndNested()
    {
        var found = new List<Reference> { this };
        for (var i = 0; i < found.Count; i++)
        {
            found.AddRange(found[i].First.OfType<Reference>());
            found.AddRange(found[i].Second?.OfType<Reference>() ?? []);
        }

        return found;
    }
}
