namespace Mynah.Jsonnet.Errors;

/// <summary>A place in the source, with the function, field or local that it lies in.</summary>
internal sealed record Site(SourceText Source, int Offset, string? Context = null, bool IsCall = false)
{
    public int Line => Source.LineAt(Offset);

    public int Column => Source.ColumnAt(Offset);
}
