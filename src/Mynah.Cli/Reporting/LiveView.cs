using System.Buffers;
using System.Text;
using Mynah.Cli.Terminals;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Scheduling;

namespace Mynah.Cli.Reporting;

/// <summary>The lines below the log that show what is running now. They are redrawn in place.</summary>
internal sealed class LiveView(PipelineRow pipeline, Palette palette, Func<StepRow, string> label)
{
    private const string Spinner = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";
    private const int LongestExcerpt = 400;

    private int _frame;
    private int _height;

    /// <summary>What an unfinished line shows by now, as a progress bar does; null if nothing.</summary>
    public static string? Excerpt(ReadOnlySpan<byte> unfinished)
    {
        if (unfinished.IsEmpty)
        {
            return null;
        }

        var clean = new ArrayBufferWriter<byte>();
        Escapes.Clean(unfinished[Math.Max(unfinished.Length - LongestExcerpt, 0)..], keepColour: false, clean);
        return Encoding.UTF8.GetString(clean.WrittenSpan);
    }

    public void Draw(IBufferWriter<byte> output)
    {
        var spinner = palette.Of(Status.Running, Spinner[_frame++ % Spinner.Length].ToString());
        var running = pipeline.Steps.Where(step => step.Status == Status.Running).ToList();
        var lines = running
            .Take(Math.Max(UserTerminal.Window.Rows / 2, 1))
            .Select(step => $"{spinner} {label(step)} "
                + palette.Dim($"{Wording.Time(step.Duration)}  {DiagnosticText.Harmless(step.Progress ?? "")}"))
            .Append(palette.Dim($"  {Tally(running.Count)}"))
            .ToList();

        // With wrapping off, a line takes one row however wide its characters are, so it can be erased again.
        Encoding.UTF8.GetBytes($"\e[?7l{string.Join('\n', lines)}\n\e[?7h", output);
        _height = lines.Count;
    }

    public void Erase(IBufferWriter<byte> output)
    {
        if (_height > 0)
        {
            Encoding.UTF8.GetBytes($"\r\e[{_height}A\e[J", output);
            _height = 0;
        }
    }

    private string Tally(int running)
    {
        var steps = pipeline.Steps.Where(step => step.Step.Skip is null).ToList();
        var done = steps.Count(step => step.Status.HasEnded());
        var time = Wording.Time(pipeline.Duration);
        return $"{done} of {Wording.Count(steps.Count, "step")} done, {running} running, {time}";
    }
}
