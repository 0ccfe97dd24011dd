using System.Diagnostics;
using Mynah.Cli.Settings;

namespace Mynah.Cli.Commands;

/// <summary>
/// A watchdog shell that outlives a killed agent, and then stops and removes the agent's steps. Otherwise the steps
/// would keep running, with their secrets, until the agent's next start.
/// </summary>
internal sealed class Sweeper : IDisposable
{
    // The shell's stdin closes when the agent exits for any reason. A line on stdin before that means a clean shutdown.
    // The shell ignores signals, because Ctrl-C reaches the whole process group.
    private const string Script = "exec >/dev/null 2>&1; trap '' INT TERM HUP; read -r _ || exec \"$@\"";

    private readonly Process _shell;

    public Sweeper(string dataFolder, string backend, string? clusterNamespace)
    {
        var self = ThisProgram.Command;
        string[] sweep = [SweepCommand.Word, "--data", Path.GetFullPath(dataFolder), "--backend", backend];
        sweep = clusterNamespace is null ? sweep : [.. sweep, $"--{ClusterSettings.NamespaceName}", clusterNamespace];
        _shell = Process.Start(new ProcessStartInfo("/bin/sh", ["-c", Script, "mynah-sweeper", .. self, .. sweep])
        {
            RedirectStandardInput = true,
        })!;
    }

    public void Dispose()
    {
        try
        {
            _shell.StandardInput.WriteLine();
            _shell.StandardInput.Close();
        }
        catch (IOException)
        {
            // The shell was already killed.
        }

        _shell.Dispose();
    }
}
