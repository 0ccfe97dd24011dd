using Mynah.Pipelines.Scheduling;

namespace Mynah.Cli.Terminals;

/// <summary>Colours text for a terminal. Colours are off for a pipe, a dumb terminal or <c>NO_COLOR</c>.</summary>
internal sealed record Palette(bool IsOn)
{
    private static readonly string[] Labels = ["36", "35", "34", "33", "32"];

    public static Palette For(int descriptor) => new(
        Libc.IsTerminal(descriptor)
        && Environment.GetEnvironmentVariable("NO_COLOR") is null or ""
        && Environment.GetEnvironmentVariable("TERM") != "dumb");

    public string Bold(string text) => Paint("1", text);

    public string Dim(string text) => Paint("2", text);

    public string Red(string text) => Paint("31", text);

    public string Yellow(string text) => Paint("33", text);

    /// <summary>Cycles through a few colours, so that adjacent labels differ.</summary>
    public string Label(int number, string text) => Paint(Labels[number % Labels.Length], text);

    public string Of(Status status, string text) => status switch
    {
        Status.Success => Paint("32", text),
        Status.Failure => Red(text),
        Status.Killed or Status.Blocked => Yellow(text),
        Status.Running => Paint("36", text),
        _ => Dim(text),
    };

    private string Paint(string code, string text) => IsOn && text.Length > 0 ? $"\e[{code}m{text}\e[0m" : text;
}
