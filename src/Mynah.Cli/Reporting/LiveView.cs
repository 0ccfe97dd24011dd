using System.Buffers;
using System.Text;
using Mynah.Cli.Terminals;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Scheduling;

namespace Mynah.Cli.Reporting;

/// <summary>
/// Shows the running steps below the log. The cursor stays on an empty line above the view, so the view is erased
/// completely even after an echoed key, a warning or a window resize.
/// </summary>
internal sealed class LiveView(PipelineRow pipeline, Palette palette, Func<StepRow, string> label)
{
    private const string Spinner = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";
    private const int MaxExcerptBytes = 400;

    private int _frame;
    private bool _isShown;

    /// <summary>
    /// Returns the visible text of an unfinished line, such as a progress bar, or null if there is none.
    /// </summary>
    public static string? Excerpt(ReadOnlySpan<byte> unfinished)
    {
        if (unfinished.IsEmpty)
        {
            return null;
        }

        var clean = new ArrayBufferWriter<byte>();
        var state = Escapes.LastState(unfinished);
        Escapes.Clean(state[Math.Max(state.Length - MaxExcerptBytes, 0)..], keepColour: false, clean);
        return Encoding.UTF8.GetString(clean.WrittenSpan).Trim('\uFFFD');
    }

    public void Draw(IBufferWriter<byte> output)
    {
        var spinner = palette.Of(Status.Running, Spinner[_frame++ % Spinner.Length].ToString());
        var running = pipeline.Steps.Where(step => step.Status == Status.Running).ToList();
        var lines = running
            .Take((UserTerminal.Window.Rows - 1) / 2)
            .Select(step => $"{spinner} {label(step)} "
                + palette.Dim($"{DisplayText.Time(step.Duration)}  {DiagnosticText.Sanitize(step.Progress ?? "")}"))
            .Append(palette.Dim($"  {Totals(running.Count)}"))
            .ToList();

        // With line wrapping off, each line takes exactly one row, so the cursor can move back by the line count.
        Encoding.UTF8.GetBytes($"\e[?7l\n{string.Join('\n', lines)}\e[?7h\r\e[{lines.Count}A", output);
        _isShown = true;
    }

    public void Erase(IBufferWriter<byte> output)
    {
        output.Write(_isShown ? "\r\e[J"u8 : []);
        _isShown = false;
    }

    private string Totals(int running)
    {
        var steps = pipeline.Steps.Where(step => step.Step.Skip is null).ToList();
        var done = steps.Count(step => step.Status.HasEnded());
        var time = DisplayText.Time(pipeline.Duration);
        return $"{done} of {DisplayText.Count(steps.Count, "step")} done, {running} running, {time}";
    }
}
