using System.Buffers;

namespace Mynah.Cli.Reporting;

/// <summary>A line without its newline, or one chunk of a line that is too long to hold in memory.</summary>
internal readonly ref struct Line(ReadOnlySpan<byte> text, bool isStart = true, bool isEnd = true)
{
    public ReadOnlySpan<byte> Text { get; } = text;

    public bool IsStart { get; } = isStart;

    public bool IsEnd { get; } = isEnd;
}

/// <summary>Splits one step's log into lines of any length.</summary>
internal sealed class LineSplitter(string spoolFolder, Action<Line> receive) : IDisposable
{
    private readonly Spool _open = new(spoolFolder);

    /// <summary>The end of the line that is still being written, such as a progress bar.</summary>
    public ReadOnlySpan<byte> Unfinished => _open.Newest;

    public void Write(ReadOnlySpan<byte> bytes)
    {
        while (bytes.IndexOf((byte)'\n') is >= 0 and var end)
        {
            if (_open.IsEmpty)
            {
                receive(new Line(WithoutReturn(bytes[..end])));
            }
            else
            {
                _open.Add(bytes[..end]);
                Finish();
            }

            bytes = bytes[(end + 1)..];
        }

        _open.Add(bytes);
    }

    /// <summary>Emits the last line if it had no newline.</summary>
    public void Dispose()
    {
        Finish();
        _open.Dispose();
    }

    private void Finish()
    {
        var piece = new ArrayBufferWriter<byte>();
        for (var isStart = true; !_open.IsEmpty; isStart = false)
        {
            _open.Take(ref piece);
            var isEnd = _open.IsEmpty;
            receive(new Line(isEnd ? WithoutReturn(piece.WrittenSpan) : piece.WrittenSpan, isStart, isEnd));
        }
    }

    private static ReadOnlySpan<byte> WithoutReturn(ReadOnlySpan<byte> line) =>
        line is [.. var text, (byte)'\r'] ? text : line;
}
