using System.Runtime.InteropServices;
using System.Text;
using Mynah.Pipelines.Diagnostics;

namespace Mynah.Cli.Terminals;

/// <summary>A command's result goes to stdout, and all that Mynah has to say about it to stderr.</summary>
internal static class Messages
{
    private const int BrokenPipe = 32;

    private static readonly Palette Palette = Palette.For(Libc.Errors);

    public static void Result(string text) => Result(Encoding.UTF8.GetBytes(text + "\n"));

    /// <summary>A reader that has left, as head does, is no error.</summary>
    public static void Result(ReadOnlySpan<byte> bytes)
    {
        if (Libc.WriteAll(Libc.Output, bytes) is not (0 or BrokenPipe) and var error)
        {
            throw new IOException($"cannot write the output: {Marshal.GetPInvokeErrorMessage(error)}");
        }
    }

    public static void Error(string text) => Say($"mynah: {Palette.Red("error")}: {Sanitize(text)}\n");

    public static void Warning(string text) => Say($"mynah: {Palette.Yellow("warning")}: {Sanitize(text)}\n");

    public static void Note(string text) => Say($"mynah: {Sanitize(text)}\n");

    public static void Ask(string question) => Say(Palette.Bold(Sanitize(question)));

    public static void Show(IEnumerable<Diagnostic> diagnostics)
    {
        foreach (var diagnostic in diagnostics)
        {
            var lines = DiagnosticText.Format(diagnostic).Split('\n');
            var (word, coloured) = diagnostic.Severity == Severity.Error
                ? (": error: ", $": {Palette.Red("error")}: ")
                : (": warning: ", $": {Palette.Yellow("warning")}: ");
            var parts = lines[0].Split(word, 2);
            lines[0] = Palette.Bold(parts[0]) + coloured + parts[1];
            Say(string.Join('\n', lines) + "\n");
        }
    }

    public static void Say(string text) => Libc.WriteAll(Libc.Errors, Encoding.UTF8.GetBytes(text));

    private static string Sanitize(string text) => string.Join('\n', text.Split('\n').Select(DiagnosticText.Sanitize));
}
