using System.CommandLine;
using Mynah.Agent;
using Mynah.Cli.Settings;
using Mynah.Cli.Terminals;

namespace Mynah.Cli.Commands;

/// <summary>
/// The command that a <see cref="Sweeper"/> runs. It removes only the resources of processes that have exited.
/// </summary>
internal sealed class SweepCommand : Command
{
    public const string Word = "sweep";

    private readonly Setting<string> _data = new("data", Values.Text);
    private readonly Setting<BackendKind> _backend = new("backend", BackendKind.Parse);
    private readonly ClusterSettings _cluster;

    public SweepCommand()
        : base(Word, "Clean up after a killed agent")
    {
        Hidden = true;
        _data.AddTo(this, "DIR", "The agent's data folder");
        _backend.AddTo(this, BackendKind.Names, "Where its steps ran");
        _cluster = new ClusterSettings(this);
        SetAction(RunAsync);
    }

    private async Task RunAsync(ParseResult given, CancellationToken cancel)
    {
        AgentFolder.Sweep(_data.Or(given, UserFolders.Data("agent")));
        var kind = _backend.Or(given, BackendKind.Docker);
        var cluster = _cluster.Read(given, kind.Name, TimeSpan.Zero);

        // A backend sweeps when it connects, and disposing it waits for the sweep.
        var options = new BackendOptions { Cluster = cluster, Warn = Messages.Warning };
        if (kind != BackendKind.Local && (await kind.ConnectAsync(options, cancel)).IsGood(out var backend, out _))
        {
            await backend.DisposeAsync();
        }
    }
}
