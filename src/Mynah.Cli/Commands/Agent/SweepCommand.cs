using System.CommandLine;
using Mynah.Agent;
using Mynah.Cli.Settings;
using Mynah.Cli.Terminals;
using Mynah.Runner.Backends.Docker;

namespace Mynah.Cli.Commands;

/// <summary>
/// The command that a <see cref="Sweeper"/> runs. It removes only the resources of processes that have exited.
/// </summary>
internal sealed class SweepCommand : Command
{
    public const string Word = "sweep";

    private readonly Setting<string> _data = new("data", Values.Text);
    private readonly Setting<string> _backend = new("backend", Values.Text);
    private readonly ClusterSettings _cluster;

    public SweepCommand()
        : base(Word, "Clean up after a killed agent")
    {
        Hidden = true;
        _data.AddTo(this, "DIR", "The agent's data folder");
        _backend.AddTo(this, "docker|local|kubernetes", "Where its steps ran");
        _cluster = new ClusterSettings(this);
        SetAction(RunAsync);
    }

    private async Task RunAsync(ParseResult given, CancellationToken cancel)
    {
        AgentFolder.Sweep(_data.Or(given, UserFolders.Data("agent")));
        if (_cluster.Read(given, _backend.OrNull(given), TimeSpan.Zero) is { } cluster
            && (await Clusters.ConnectAsync(cluster, cancel)).IsGood(out var backend, out _))
        {
            await backend.DisposeAsync();
        }

        var options = new DockerOptions(TimeProvider.System) { Warn = Messages.Warning };
        if (_backend.Or(given, "docker") == "docker"
            && (await DockerBackend.ConnectAsync(options, cancel)).IsGood(out var docker, out _))
        {
            docker.Sweep();
            await docker.DisposeAsync();
        }
    }
}
