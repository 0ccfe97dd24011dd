using System.Buffers;
using System.Text;
using Mynah.Cli.Terminals;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Scheduling;

namespace Mynah.Cli.Reporting;

/// <summary>
/// The lines below the log that show what is running now. The cursor rests on an empty line above them, so they are
/// erased whole even after a key was echoed, a warning was written or the window was resized.
/// </summary>
internal sealed class LiveView(PipelineRow pipeline, Palette palette, Func<StepRow, string> label)
{
    private const string Spinner = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";
    private const int LongestExcerpt = 400;

    private int _frame;
    private bool _isShown;

    /// <summary>What an unfinished line shows by now, as a progress bar does; null if nothing.</summary>
    public static string? Excerpt(ReadOnlySpan<byte> unfinished)
    {
        if (unfinished.IsEmpty)
        {
            return null;
        }

        var clean = new ArrayBufferWriter<byte>();
        var state = Escapes.LastState(unfinished);
        Escapes.Clean(state[Math.Max(state.Length - LongestExcerpt, 0)..], keepColour: false, clean);
        return Encoding.UTF8.GetString(clean.WrittenSpan).Trim('\uFFFD');
    }

    public void Draw(IBufferWriter<byte> output)
    {
        var spinner = palette.Of(Status.Running, Spinner[_frame++ % Spinner.Length].ToString());
        var running = pipeline.Steps.Where(step => step.Status == Status.Running).ToList();
        var lines = running
            .Take((UserTerminal.Window.Rows - 1) / 2)
            .Select(step => $"{spinner} {label(step)} "
                + palette.Dim($"{Wording.Time(step.Duration)}  {DiagnosticText.Sanitize(step.Progress ?? "")}"))
            .Append(palette.Dim($"  {Tally(running.Count)}"))
            .ToList();

        // With wrapping off, a line takes one row however wide its characters are, so the way back up is known.
        Encoding.UTF8.GetBytes($"\e[?7l\n{string.Join('\n', lines)}\e[?7h\r\e[{lines.Count}A", output);
        _isShown = true;
    }

    public void Erase(IBufferWriter<byte> output)
    {
        output.Write(_isShown ? "\r\e[J"u8 : []);
        _isShown = false;
    }

    private string Tally(int running)
    {
        var steps = pipeline.Steps.Where(step => step.Step.Skip is null).ToList();
        var done = steps.Count(step => step.Status.HasEnded());
        var time = Wording.Time(pipeline.Duration);
        return $"{done} of {Wording.Count(steps.Count, "step")} done, {running} running, {time}";
    }
}
