using System.Text;
using Mynah.Runner.Logs;

namespace Mynah.Runner.Backends.Local;

/// <summary>A shell that a step's image can name on the local backend.</summary>
/// <param name="Arguments">The arguments before the script's path.</param>
/// <param name="Extension">The script's file extension, which some shells require.</param>
/// <param name="Write">Builds the script from the commands, the folder and the command mark.</param>
internal sealed record HostShell(
    string[] Arguments,
    string Extension,
    Func<IReadOnlyList<string>, string, CommandMark?, string> Write)
{
    public static HostShell? Named(string image) => Path.GetFileName(image) switch
    {
        "sh" or "bash" or "zsh" or "dash" or "ash" or "ksh" => new(["-e"], ".sh", ShellScript.Of),
        "fish" => new([], ".fish", (commands, _, mark) => Lines(commands, mark, Fish)),
        "nu" => new([], ".nu", (commands, _, mark) => Lines(commands, mark, Nushell)),
        "pwsh" or "powershell" => new(
            ["-NoProfile", "-NonInteractive", "-File"],
            ".ps1",
            (commands, _, mark) => "$ErrorActionPreference = 'Stop'\n" + Lines(commands, mark, PowerShell)),
        _ => null,
    };

    private static string Lines(IReadOnlyList<string> commands, CommandMark? mark, Func<string, string, string> line) =>
        string.Concat(commands
            .Select(command => command.TrimEnd('\n'))
            .Select(command => line($"{mark?.Text}+ {command}", command)));

    private static string Fish(string shown, string command) =>
        $"printf '%s\\n' '{shown.Replace(@"\", @"\\").Replace("'", @"\'")}'\n{command}\nor exit $status\n";

    private static string Nushell(string shown, string command) =>
        $"print ('{Base64(shown)}' | decode base64 | decode)\n{command}\n";

    private static string PowerShell(string shown, string command) =>
        $"Write-Output ([Text.Encoding]::UTF8.GetString([Convert]::FromBase64String('{Base64(shown)}')))\n"
        + $"{command}\nif ($LASTEXITCODE) {{ exit $LASTEXITCODE }}\n";

    /// <summary>Base64 avoids each shell's quoting rules.</summary>
    private static string Base64(string text) => Convert.ToBase64String(Encoding.UTF8.GetBytes(text));
}
