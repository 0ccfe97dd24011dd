using System.Runtime.InteropServices;
using System.Text;
using Mynah.Pipelines.Diagnostics;

namespace Mynah.Cli.Terminals;

/// <summary>Writes a command's result to stdout, and its errors, warnings and notes to stderr.</summary>
internal static class Messages
{
    private const int BrokenPipe = 32;

    private static readonly Palette Palette = Palette.For(Libc.Errors);

    public static void Result(string text) => Result(Encoding.UTF8.GetBytes(text + "\n"));

    /// <summary>A broken pipe, as with <c>| head</c>, is not an error.</summary>
    public static void Result(ReadOnlySpan<byte> bytes)
    {
        if (Libc.WriteAll(Libc.Output, bytes) is not (0 or BrokenPipe) and var error)
        {
            throw new IOException($"cannot write the output: {Marshal.GetPInvokeErrorMessage(error)}");
        }
    }

    public static void Error(string text) => WriteStderr($"mynah: {Palette.Red("error")}: {Sanitize(text)}\n");

    public static void Warning(string text) => WriteStderr($"mynah: {Palette.Yellow("warning")}: {Sanitize(text)}\n");

    public static void Note(string text) => WriteStderr($"mynah: {Sanitize(text)}\n");

    public static void Ask(string question) => WriteStderr(Palette.Bold(Sanitize(question)));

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
            WriteStderr(string.Join('\n', lines) + "\n");
        }
    }

    public static void WriteStderr(string text) => Libc.WriteAll(Libc.Errors, Encoding.UTF8.GetBytes(text));

    private static string Sanitize(string text) => string.Join('\n', text.Split('\n').Select(DiagnosticText.Sanitize));
}
