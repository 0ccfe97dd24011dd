using System.Diagnostics;
using Mynah.Cli.Settings;

namespace Mynah.Cli.Serving;

/// <summary>
/// A shell that outlives an agent which is killed, and then has its steps stopped and removed. Without it they would
/// run on, with their secrets, until the agent next starts.
/// </summary>
internal sealed class Sweeper : IDisposable
{
    // Its input ends when the agent does, however that goes; a line before the end says that all is tidy. Ctrl-C
    // reaches the whole process group, and is not meant for it.
    private const string Script = "exec >/dev/null 2>&1; trap '' INT TERM HUP; read -r _ || exec \"$@\"";

    private readonly Process _shell;

    public Sweeper(string dataFolder, string backend, string? clusterNamespace)
    {
        var program = Environment.ProcessPath!;
        string[] self = Path.GetFileNameWithoutExtension(program) == "dotnet"
            ? [program, Environment.GetCommandLineArgs()[0]]
            : [program];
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
            // Somebody has killed it.
        }

        _shell.Dispose();
    }
}
