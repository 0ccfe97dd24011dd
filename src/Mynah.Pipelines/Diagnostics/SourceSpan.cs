namespace Mynah.Pipelines.Diagnostics;

/// <summary>A range within one line of a file. Lines and columns count from 1.</summary>
public sealed record SourceSpan(string File, int Line, int Column, int Length = 1)
{
    public static SourceSpan StartOf(string file) => new(file, 1, 1);

    public override string ToString() => $"{File}:{Line}:{Column}";
}
