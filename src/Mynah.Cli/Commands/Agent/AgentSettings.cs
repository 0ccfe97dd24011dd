using System.CommandLine;
using System.Globalization;
using Mynah.Agent;
using Mynah.Cli.Settings;
using Mynah.Cli.Terminals;
using Mynah.Pipelines.Diagnostics;
using Mynah.Runner.Backends;
using Mynah.Runner.Backends.Docker;
using Mynah.Runner.Secrets;

namespace Mynah.Cli.Commands;

/// <summary>Reads an agent's options and runs the agent. The server's built-in agent uses these options too.</summary>
internal sealed class AgentSettings(Command command)
{
    private static readonly TimeSpan EngineRetry = TimeSpan.FromSeconds(5);

    private readonly Setting<BackendKind> _backend = new Setting<BackendKind>("backend", ParseBackend)
        .AddTo(command, BackendKind.Names, "Where steps run. Default: docker. With local, none is isolated");

    private readonly Setting<int> _capacity =
        new Setting<int>("capacity", Values.Count) { LegacyName = "MAX_WORKFLOWS" }
            .AddTo(command, "N", "How many workflows it runs at a time. Default: one for each processor");

    private readonly Setting<Dictionary<string, string>> _labels =
        new Setting<Dictionary<string, string>>("labels", Values.Pairs) { LegacyName = "AGENT_LABELS" }
            .AddTo(command, "K=V,…", "Its labels; * matches any value, and !K takes only workflows that ask for K");

    private readonly Setting<string> _name = new Setting<string>("name", Values.Text) { LegacyName = "HOSTNAME" }
        .AddTo(command, "NAME", "Its name. Default: this machine's");

    private readonly Setting<bool> _privileged = new Setting<bool>("allow-privileged", Values.Flag)
        .AddFlagTo(command, "Allow privileged containers in Agola configs, even in untrusted repositories");

    private readonly ContainerLimitsSettings _limits = new(command);
    private readonly ClusterSettings _cluster = new(command);

    /// <summary>A server in Mynah's container image without an engine is assumed to use external agents.</summary>
    public bool LacksEngineInImage(ParseResult given) => ListenSettings.InContainer.Or(given, false)
        && _backend.OrNull(given) is null
        && Environment.GetEnvironmentVariable("DOCKER_HOST") is null or ""
        && !Path.Exists("/var/run/docker.sock");

    public (BackendKind Kind, ClusterOptions? Cluster) Backend(ParseResult given)
    {
        var kind = _backend.Or(given, BackendKind.Docker);
        return (kind, _cluster.Read(given, kind.Name, startTimeout: TimeSpan.FromMinutes(5)));
    }

    /// <summary>Validates the settings before anything starts, and returns a function that runs the agent.</summary>
    public Func<IReadOnlyList<Uri>, Secret, string, CancellationToken, Task> Prepare(ParseResult given)
    {
        var (backend, cluster) = Backend(given);
        var limits = backend == BackendKind.Docker ? _limits.Read(given) : new ContainerLimits();
        var choice = new Choice(backend, cluster, limits);
        var options = new AgentOptions
        {
            Servers = [],
            Secret = new Secret(""),
            DataFolder = "",
            Name = _name.Or(given, Environment.MachineName),
            Capacity = _capacity.Or(given, Environment.ProcessorCount),
            Labels = _labels.Or(given, []),
            AllowsPrivileged = _privileged.Or(given, false),
            Log = Log,
        };
        return (servers, secret, folder, drain) =>
            RunAsync(options with { Servers = servers, Secret = secret, DataFolder = folder }, choice, drain);
    }

    private static async Task RunAsync(AgentOptions options, Choice choice, CancellationToken drain)
    {
        var (kind, cluster, limits) = choice;

        // The first signal drains the agent. The second aborts the running workflows.
        var abort = Interrupt.WatchSecondSignal();
        try
        {
            using var folder = new AgentFolder(options.DataFolder);
            using var sweeper = new Sweeper(options.DataFolder, kind.Name, cluster?.Namespace);
            var docker = new DockerOptions(TimeProvider.System)
            {
                RefreshImages = true,
                PrivateImagesFolder = folder.PrivateImages,
                Limits = limits,
                Predecessors = folder.Predecessors,
            };
            var all = new BackendOptions { Docker = docker, Cluster = cluster, Scratch = folder.Scratch, Warn = Log };
            await using var backend = await AwaitBackendAsync(kind, all, drain);
            if (backend is not null)
            {
                await new MynahAgent(options, folder, backend, kind.Name).RunAsync(drain, abort);
            }
        }
        catch (AgentException error)
        {
            throw new InputException(error.Message);
        }
    }

    /// <summary>
    /// Waits for the backend, which may start after the agent at boot. Returns null if the agent stops first.
    /// </summary>
    private static async Task<IBackend?> AwaitBackendAsync(
        BackendKind kind,
        BackendOptions options,
        CancellationToken drain)
    {
        for (string? logged = null; !drain.IsCancellationRequested;)
        {
            if ((await kind.ConnectAsync(options, CancellationToken.None)).IsGood(out var backend, out var failure))
            {
                return backend;
            }

            if (failure.Message != logged)
            {
                Log($"waiting for a {kind.Requirement}: {logged = failure.Message}{kind.AgentHint}");
            }

            await Task.Delay(EngineRetry, drain).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        return null;
    }

    private static Parsed<BackendKind> ParseBackend(string name) =>
        name == "auto-detect" ? BackendKind.Docker : BackendKind.Parse(name);

    private static void Log(string line) => Messages.WriteStderr(string.Create(
        CultureInfo.InvariantCulture,
        $"{DateTimeOffset.UtcNow:yyyy-MM-dd'T'HH:mm:ss'Z'} agent {DiagnosticText.Sanitize(line)}\n"));

    private sealed record Choice(BackendKind Kind, ClusterOptions? Cluster, ContainerLimits Limits);
}
