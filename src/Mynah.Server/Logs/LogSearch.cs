using System.Text.RegularExpressions;

namespace Mynah.Server.Logs;

/// <summary>Searches and outlines a log, for a client that has loaded only part of the log.</summary>
internal static partial class LogSearch
{
    private const int MaxFound = 2000;
    private const int MaxTextLength = 200;

    public static async Task<LogOutline> OutlineAsync(
        StepLog step,
        long? from,
        LogReader reader,
        CancellationToken cancel)
    {
        var cursor = await reader.OpenAsync(step.Id, from ?? 0);
        var (commands, tracker) = (new List<LogCommand>(), new StyleTracker());
        await foreach (var entry in cursor.ReadAsync(step, cancel))
        {
            tracker.Add(entry);
            if (entry.Command is not null && commands.Count <= MaxFound)
            {
                commands.Add(new LogCommand(entry.Line, entry.TimeMs));
            }
        }

        return new LogOutline([.. commands.Take(MaxFound)], IsComplete: commands.Count <= MaxFound, tracker.Styles);
    }

    /// <summary>
    /// Finds matching lines, ignoring case, colours and the "+ " that the runner puts before commands.
    /// </summary>
    public static async Task<LogMatches> FindAsync(
        StepLog step,
        string? text,
        long? from,
        LogReader reader,
        CancellationToken cancel)
    {
        if (text is not { Length: > 0 and <= MaxTextLength })
        {
            throw Errors.Invalid($"\"text\" must have 1 to {MaxTextLength} characters");
        }

        var cursor = await reader.OpenAsync(step.Id, from ?? 0);
        var lines = await cursor.ReadAsync(step, cancel)
            .Where(entry => Plain(entry).Contains(text, StringComparison.OrdinalIgnoreCase))
            .Select(entry => entry.Line)
            .Distinct()
            .Take(MaxFound + 1)
            .ToListAsync(cancel);
        return new LogMatches([.. lines.Take(MaxFound)], IsComplete: lines.Count <= MaxFound);
    }

    private static string Plain(LogEntry entry)
    {
        var text = Escapes().Replace(Encoding.UTF8.GetString(entry.Data), "");
        return entry.Command == CommandSource.Runner && text is ['+', ' ', .. var command] ? command : text;
    }

    [GeneratedRegex(@"\e\[[0-?]*[ -/]*[@-~]")]
    private static partial Regex Escapes();
}
