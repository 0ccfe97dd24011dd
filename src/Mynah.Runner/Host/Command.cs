using System.ComponentModel;
using System.Diagnostics;
using System.Text;

namespace Mynah.Runner.Host;

internal sealed record CommandResult(int ExitCode, string Output, string Errors)
{
    public bool Succeeded => ExitCode == 0;
}

/// <summary>Runs a local program and captures its output.</summary>
internal static class Command
{
    private static readonly UTF8Encoding Utf8 = new(encoderShouldEmitUTF8Identifier: false);

    public static async Task<CommandResult> RunAsync(ProcessStartInfo start, string input, CancellationToken cancel)
    {
        cancel.ThrowIfCancellationRequested();
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        start.StandardInputEncoding = start.StandardOutputEncoding = start.StandardErrorEncoding = Utf8;

        using var process = Start(start);
        await using var stop = cancel.Register(() => process.Kill(entireProcessTree: true));
        var output = process.StandardOutput.ReadToEndAsync(cancel);
        var errors = process.StandardError.ReadToEndAsync(cancel);
        try
        {
            await process.StandardInput.WriteAsync(input);
            process.StandardInput.Close();
        }
        catch (IOException)
        {
            // The program exited without reading its input. The exit code reports any failure.
        }

        await process.WaitForExitAsync(CancellationToken.None);
        cancel.ThrowIfCancellationRequested();
        return new CommandResult(process.ExitCode, await output, (await errors).Trim());
    }

    public static Process Start(ProcessStartInfo start)
    {
        start.FileName = Programs.Find(start.FileName)
            ?? throw new StepException(Fault.System, $"{start.FileName} is needed, and is not installed");
        Posix.RestoreSigpipeForChildren();
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            throw new StepException(Fault.System, error.Message, error);
        }
    }
}
