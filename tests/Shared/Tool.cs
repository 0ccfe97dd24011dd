using System.Diagnostics;

namespace Mynah.Testing;

internal sealed record ToolResult(int ExitCode, string Output, string Errors);

/// <summary>Runs the programs that tests prepare and check things with.</summary>
internal static class Tool
{
    public static bool IsInstalled(string program) => Try("/", "sh", "-c", "command -v \"$0\"", program).ExitCode == 0;

    /// <summary>Skips the test, by name and with the reason, on a machine without the program.</summary>
    public static void Require(string program)
    {
        QuickRun.LeaveOut(program);
        Assert.SkipUnless(IsInstalled(program), $"{program} is not installed");
    }

    public static ToolResult Try(string folder, string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var process = Process.Start(start)!;
        process.StandardInput.Close();
        var errors = process.StandardError.ReadToEndAsync();
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return new ToolResult(process.ExitCode, output.TrimEnd('\n'), errors.GetAwaiter().GetResult());
    }

    /// <summary>The output of a program that must succeed.</summary>
    public static string Run(string folder, string program, params string[] arguments)
    {
        var result = Try(folder, program, arguments);
        Assert.True(result.ExitCode == 0, $"{program} {string.Join(' ', arguments)}: {result.Errors}");
        return result.Output;
    }

    /// <summary>Git with an identity of its own, whatever the user has configured.</summary>
    public static string Git(string folder, params string[] arguments) => Run(
        folder,
        "env",
        [
            "GIT_CONFIG_GLOBAL=/dev/null", "GIT_TERMINAL_PROMPT=0", "git", "-c", "user.name=Test",
            "-c", "user.email=test@example.com", "-c", "init.defaultBranch=main", .. arguments,
        ]);
}
