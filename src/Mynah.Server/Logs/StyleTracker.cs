using System.Text.RegularExpressions;

namespace Mynah.Server.Logs;

/// <summary>Summarises a log's ANSI style escapes at regular intervals, to show how they affect later lines.</summary>
internal sealed partial class StyleTracker
{
    private const int Interval = 250;
    private const int MaxEscapes = 32;
    private const int MaxStyles = 20_000;
    private const string Reset = "\e[m";

    private readonly List<string> _escapes = [];

    public List<LogStyle> Styles { get; } = [];

    public void Add(LogEntry entry)
    {
        if (entry.Command is not null)
        {
            Add(Reset);
        }

        if (entry.Data.AsSpan().Contains((byte)'\e'))
        {
            var text = Encoding.Latin1.GetString(entry.Data);
            foreach (var match in StyleEscapes().EnumerateMatches(text))
            {
                Add(text.Substring(match.Index, match.Length));
            }
        }

        if (entry.IsPartial is null && (entry.Line + 1) % Interval == 0)
        {
            EndInterval(entry.Line + 1);
        }
    }

    private void Add(string escape)
    {
        if (escape is Reset or "\e[0m")
        {
            _escapes.Clear();
            escape = Reset;
        }

        // A repeated escape fully overrides its earlier occurrence.
        _escapes.Remove(escape);
        _escapes.Add(escape);
        if (_escapes.Count > MaxEscapes)
        {
            _escapes.RemoveAt(1);
        }
    }

    private void EndInterval(long line)
    {
        var escapes = string.Concat(_escapes);
        _escapes.Clear();
        if (escapes.Length > 0 && Styles.Count < MaxStyles && escapes != Styles.LastOrDefault()?.Escapes)
        {
            Styles.Add(new LogStyle(line, escapes));
        }
    }

    [GeneratedRegex(@"\e\[[0-9;:]{0,64}m")]
    private static partial Regex StyleEscapes();
}
