using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Planning;

namespace Mynah.Pipelines.Files;

/// <summary>A file's text, with line endings normalized to LF.</summary>
public sealed class TextFile
{
    private readonly List<int> _lineStarts = [0];

    public TextFile(string path, string text)
    {
        Path = path;
        Text = text.Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
        for (var end = Text.IndexOf('\n'); end >= 0; end = Text.IndexOf('\n', end + 1))
        {
            _lineStarts.Add(end + 1);
        }
    }

    public string Path { get; }

    public string Text { get; }

    /// <summary>Reads and decodes a config file. Returns null after reporting an error.</summary>
    public static TextFile? Read(IProjectFiles files, string path, DiagnosticBag diagnostics)
    {
        if (files.Read(path, Limits.MaxFileBytes).IsGood(out var bytes, out var problem))
        {
            return TextDecoder.Decode(path, bytes, diagnostics);
        }

        diagnostics.Error(SourceSpan.StartOf(path), $"the file can't be read: {problem.Message}");
        return null;
    }

    /// <summary>The line with this number, counted from 1; null if the file has none.</summary>
    public string? Line(int number) =>
        number >= 1 && number <= _lineStarts.Count ? Text[_lineStarts[number - 1]..EndOfLine(number - 1)] : null;

    /// <summary>Returns the span between two offsets, truncated at the end of its first line.</summary>
    public SourceSpan SpanOf(int start, int end)
    {
        start = Math.Clamp(start, 0, Text.Length);
        var found = _lineStarts.BinarySearch(start);
        var line = found >= 0 ? found : ~found - 1;
        var length = Math.Min(end, EndOfLine(line)) - start;
        return new SourceSpan(Path, line + 1, start - _lineStarts[line] + 1, Math.Max(length, 1));
    }

    private int EndOfLine(int index) => index + 1 < _lineStarts.Count ? _lineStarts[index + 1] - 1 : Text.Length;
}
