namespace Mynah.Jsonnet.Errors;

/// <summary>A source position, with its enclosing function, field or local.</summary>
internal sealed record Site(SourceText Source, int Offset, string? Context = null, bool IsCall = false)
{
    public int Line => Source.LineAt(Offset);

    public int Column => Source.ColumnAt(Offset);
}
