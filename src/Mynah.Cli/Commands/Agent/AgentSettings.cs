using System.CommandLine;
using System.Globalization;
using Mynah.Agent;
using Mynah.Cli.Settings;
using Mynah.Cli.Terminals;
using Mynah.Pipelines.Diagnostics;
using Mynah.Runner.Backends;
using Mynah.Runner.Backends.Docker;
using Mynah.Runner.Backends.Local;
using Mynah.Runner.Secrets;

namespace Mynah.Cli.Commands;

/// <summary>Reads an agent's options and runs the agent. The server's built-in agent uses these options too.</summary>
internal sealed class AgentSettings(Command command)
{
    private static readonly TimeSpan EngineRetry = TimeSpan.FromSeconds(5);

    private readonly Setting<string> _backend = new Setting<string>("backend", BackendName)
        .AddTo(command, "docker|local|kubernetes", "Where steps run. Default: docker. With local, none is isolated");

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

    private readonly ContainerTermsSettings _terms = new(command);
    private readonly ClusterSettings _cluster = new(command);

    /// <summary>A server in Mynah's container image without an engine is assumed to use external agents.</summary>
    public bool LacksEngineInImage(ParseResult given) => ListenSettings.InContainer.Or(given, false)
        && _backend.OrNull(given) is null
        && Environment.GetEnvironmentVariable("DOCKER_HOST") is null or ""
        && !Path.Exists("/var/run/docker.sock");

    public (string Name, ClusterOptions? Cluster) Backend(ParseResult given)
    {
        var name = _backend.Or(given, "docker");
        return (name, _cluster.Read(given, name, startTimeout: TimeSpan.FromMinutes(5)));
    }

    /// <summary>Validates the settings before anything starts, and returns a function that runs the agent.</summary>
    public Func<IReadOnlyList<Uri>, Secret, string, CancellationToken, Task> Prepare(ParseResult given)
    {
        var (backend, cluster) = Backend(given);
        var choice = new Choice(backend, cluster, backend == "docker" ? _terms.Read(given) : new ContainerLimits());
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
        var (backendName, cluster, terms) = choice;

        // The first signal drains the agent. The second aborts the running workflows.
        var abort = Interrupt.WatchSecondSignal();
        try
        {
            using var folder = new AgentFolder(options.DataFolder);
            using var sweeper = new Sweeper(options.DataFolder, backendName, cluster?.Namespace);
            await using var backend = backendName == "local" ? new LocalBackend(folder.Scratch)
                : cluster is not null ? await AwaitClusterAsync(cluster with { Warn = Log }, drain)
                : await AwaitEngineAsync(folder, terms, drain);
            if (backend is not null)
            {
                await new MynahAgent(options, folder, backend, backendName).RunAsync(drain, abort);
            }
        }
        catch (AgentException error)
        {
            throw new InputException(error.Message);
        }
    }

    /// <summary>
    /// Waits for the engine, which may start after the agent at boot. Returns null if the agent stops first.
    /// </summary>
    private static async Task<IBackend?> AwaitEngineAsync(
        AgentFolder folder,
        ContainerLimits terms,
        CancellationToken drain)
    {
        var options = new DockerOptions(TimeProvider.System)
        {
            RefreshImages = true,
            PrivateImagesFolder = folder.PrivateImages,
            Limits = terms,
            Predecessors = folder.Predecessors,
            Warn = Log,
        };
        for (var isFirst = true; !drain.IsCancellationRequested; isFirst = false)
        {
            var connection = await DockerBackend.ConnectAsync(options, CancellationToken.None);
            if (connection.IsGood(out var docker, out var failure))
            {
                docker.Sweep();
                return docker;
            }

            if (isFirst)
            {
                Log($"waiting for a container engine: {failure.Message}. Start Docker or Podman, set DOCKER_HOST, "
                    + "or pass --backend local to run steps on this machine with no isolation");
            }

            await Task.Delay(EngineRetry, drain).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        return null;
    }

    /// <summary>Waits for the cluster. Returns null if the agent stops first.</summary>
    private static async Task<IBackend?> AwaitClusterAsync(ClusterOptions options, CancellationToken drain)
    {
        for (string? told = null; !drain.IsCancellationRequested;)
        {
            if ((await Clusters.ConnectAsync(options, CancellationToken.None)).IsGood(out var backend, out var failure))
            {
                return backend;
            }

            if (failure.Message != told)
            {
                Log($"waiting for a Kubernetes cluster: {told = failure.Message}");
            }

            await Task.Delay(EngineRetry, drain).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        return null;
    }

    private static Parsed<string> BackendName(string name) => name switch
    {
        "docker" or "auto-detect" => "docker",
        "local" or ClusterOptions.BackendName => name,
        _ => new Problem($"\"{name}\" is not one of docker, local, kubernetes"),
    };

    private static void Log(string line) => Messages.WriteStderr(string.Create(
        CultureInfo.InvariantCulture,
        $"{DateTimeOffset.UtcNow:yyyy-MM-dd'T'HH:mm:ss'Z'} agent {DiagnosticText.Sanitize(line)}\n"));

    private sealed record Choice(string Name, ClusterOptions? Cluster, ContainerLimits Terms);
}
