namespace Mynah.Jsonnet.Errors;

/// <summary>The decoded text of a file. Lines and columns are worked out only when a message needs them.</summary>
internal sealed class SourceText(string path, string text)
{
    private List<int>? _lineStarts;

    public string Path => path;

    public string Text => text;

    private List<int> LineStarts => _lineStarts ??= FindLineStarts();

    public int LineAt(int offset)
    {
        var found = LineStarts.BinarySearch(offset);
        return found >= 0 ? found + 1 : ~found;
    }

    public int ColumnAt(int offset)
    {
        var column = 1;
        for (var i = LineStarts[LineAt(offset) - 1]; i < offset; i++)
        {
            column += char.IsLowSurrogate(text[i]) ? 0 : 1;
        }

        return column;
    }

    private List<int> FindLineStarts()
    {
        List<int> starts = [0];
        for (var end = text.IndexOf('\n'); end >= 0; end = text.IndexOf('\n', end + 1))
        {
            starts.Add(end + 1);
        }

        return starts;
    }
}
