using System.Buffers;
using System.Text.Json;
using Mynah.Cli.Terminals;
using Mynah.Protocol.Api;
using Spectre.Console;

namespace Mynah.Cli.Client;

/// <summary>Prints results as JSON, as a table on a terminal, or as tab-separated values for a pipe.</summary>
internal static class Printer
{
    public static void List<T>(List<T> items, Layout<T> layout, bool asJson)
    {
        if (asJson)
        {
            Json(items);
            return;
        }

        var columns = layout.Where(column => !column.IsDetail).ToList();
        Rows(
            [
                [.. columns.Select(column => column.Title.ToUpperInvariant())],
                .. items.Select(item => columns.Select(column => column.Read(item)).ToArray()),
            ],
            hasHeading: true);
    }

    public static void One<T>(T item, Layout<T> layout, bool asJson)
    {
        if (asJson)
        {
            Json(item);
            return;
        }

        var rows = layout.Select(column => new[] { column.Title, column.Read(item) });
        Rows([.. rows.Where(row => Cells.Show(row[1]).Length > 0)], hasHeading: false);
    }

    /// <summary>The default JSON encoder escapes all terminal control characters.</summary>
    public static void Json<T>(T value)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer, new JsonWriterOptions { Indented = true }))
        {
            JsonSerializer.Serialize(json, value, ApiJson.Of<T>());
        }

        buffer.Write("\n"u8);
        Messages.Result(buffer.WrittenSpan);
    }

    private static void Rows(List<object?[]> rows, bool hasHeading) => Messages.Result(Libc.IsTerminal(Libc.Output)
        ? Draw(rows, hasHeading)
        : string.Join('\n', rows.Select(row => string.Join('\t', row.Select(Cells.Show)))));

    /// <summary>
    /// Renders the table to a string, because Spectre's own console would change the terminal's modes.
    /// </summary>
    private static string Draw(List<object?[]> rows, bool hasHeading)
    {
        var grid = new Grid();
        for (var column = 0; column < rows[0].Length; column++)
        {
            grid.AddColumn();
        }

        foreach (var (number, row) in rows.Index())
        {
            grid.AddRow([.. row.Select((value, column) =>
                new Text(Cells.Show(value), StyleOf(value, isTitle: (hasHeading ? number : column) == 0)))]);
        }

        using var text = new StringWriter();
        var isColoured = Palette.For(Libc.Output).IsOn;
        var console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(text),
            Ansi = isColoured ? AnsiSupport.Yes : AnsiSupport.No,
            ColorSystem = isColoured ? ColorSystemSupport.Legacy : ColorSystemSupport.NoColors,
            Interactive = InteractionSupport.No,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        console.Profile.Width = UserTerminal.Window.Columns;
        console.Write(grid);
        return text.ToString().TrimEnd('\n');
    }

    private static Style StyleOf(object? value, bool isTitle) => value switch
    {
        _ when isTitle => new Style(decoration: Decoration.Bold),
        RunState.Success or AgentState.Online => new Style(Color.Green),
        RunState.Failure or RunState.Error => new Style(Color.Maroon),
        RunState.Running => new Style(Color.Teal),
        RunState.Blocked or RunState.Killed or RunState.Declined or AgentState.Draining => new Style(Color.Olive),
        _ => Style.Plain,
    };
}
