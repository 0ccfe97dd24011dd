using System.Text;

namespace Mynah.Runner.Backends.Local;

/// <summary>A shell that a step's image may name on the local backend, and how it is given commands.</summary>
/// <param name="Arguments">They come before the script's path.</param>
/// <param name="Extension">Some shells read only files that are named as theirs.</param>
/// <param name="Write">Makes the script from the commands and the folder.</param>
internal sealed record HostShell(
    string[] Arguments,
    string Extension,
    Func<IReadOnlyList<string>, string, string> Write)
{
    public static HostShell? Named(string image) => Path.GetFileName(image) switch
    {
        "sh" or "bash" or "zsh" or "dash" or "ash" or "ksh" => new(["-e"], ".sh", ShellScript.Of),
        "fish" => new([], ".fish", (commands, _) => Lines(commands, "", Fish)),
        "nu" => new([], ".nu", (commands, _) => Lines(commands, "", Nushell)),
        "pwsh" or "powershell" => new(
            ["-NoProfile", "-NonInteractive", "-File"],
            ".ps1",
            (commands, _) => Lines(commands, "$ErrorActionPreference = 'Stop'\n", PowerShell)),
        _ => null,
    };

    private static string Lines(IReadOnlyList<string> commands, string start, Func<string, string> line) =>
        start + string.Concat(commands.Select(command => line(command.TrimEnd('\n'))));

    private static string Fish(string command) =>
        $"printf '%s\\n' '+ {command.Replace(@"\", @"\\").Replace("'", @"\'")}'\n{command}\nor exit $status\n";

    private static string Nushell(string command) =>
        $"print ('{Shown(command)}' | decode base64 | decode)\n{command}\n";

    private static string PowerShell(string command) =>
        $"Write-Output ([Text.Encoding]::UTF8.GetString([Convert]::FromBase64String('{Shown(command)}')))\n"
        + $"{command}\nif ($LASTEXITCODE) {{ exit $LASTEXITCODE }}\n";

    /// <summary>As base64, which needs no knowledge of a shell's quoting.</summary>
    private static string Shown(string command) => Convert.ToBase64String(Encoding.UTF8.GetBytes("+ " + command));
}
