using System.Diagnostics;
using Mynah.Kubernetes;
using Mynah.Pipelines.Diagnostics;
using Mynah.Runner.Backends;
using Mynah.Runner.Backends.Docker;
using Mynah.Runner.Backends.Local;
using Mynah.Runner.Host;

namespace Mynah.Cli.Commands;

/// <summary>The settings of all backends. Each backend reads only its own.</summary>
internal sealed record BackendOptions
{
    public DockerOptions Docker { get; init; } = new(TimeProvider.System);

    public ClusterOptions? Cluster { get; init; }

    /// <summary>Where the local backend puts its workspaces.</summary>
    public ScratchFolder? Scratch { get; init; }

    /// <summary>Whether to remove the containers that killed runs left on a Docker engine.</summary>
    public bool SweepsEngine { get; init; } = true;

    public Action<string> Warn { get; init; } = _ => { };
}

/// <summary>
/// The registry of backends. A backend listed in <see cref="All"/> is available to <c>run</c>, <c>agent</c>,
/// <c>server</c>, <c>doctor</c> and <c>sweep</c>.
/// </summary>
/// <param name="Name">The value of <c>--backend</c>, and of an agent's <c>backend</c> label.</param>
/// <param name="ConnectAsync">Returns the backend, or the reason that it is unavailable.</param>
internal sealed record BackendKind(
    string Name,
    Func<BackendOptions, CancellationToken, Task<Parsed<IBackend>>> ConnectAsync)
{
    public static BackendKind Docker { get; } = new("docker", ConnectDockerAsync)
    {
        Requirement = "container engine",
        AgentHint = ". Start Docker or Podman, set DOCKER_HOST, "
            + "or pass --backend local to run steps on this machine with no isolation",
        DoctorRemedy = "start Docker or Podman and let this user use its socket, or set DOCKER_HOST; "
            + "a server that runs no steps takes --no-agent",
    };

    public static BackendKind Local { get; } =
        new("local", (options, _) => Task.FromResult<Parsed<IBackend>>(new LocalBackend(options.Scratch!)));

    // This is the only reference to the Kubernetes project. The condition lets the lean build omit that project.
    public static BackendKind Kubernetes { get; } = new(
        ClusterOptions.BackendName,
        (options, cancel) => ServerBinary.IsSeparate
            ? throw new UnreachableException("the lean build has already started the full build")
            : ConnectKubernetesAsync(options, cancel))
    {
        Requirement = "Kubernetes cluster",
        DoctorSubject = "cluster",
        DoctorRemedy = "set KUBECONFIG, and apply deploy/kubernetes/rbac.yaml",
    };

    public static IReadOnlyList<BackendKind> All { get; } = [Docker, Local, Kubernetes];

    /// <summary>The placeholder of <c>--backend</c> in help text.</summary>
    public static string Names => string.Join('|', All.Select(kind => kind.Name));

    /// <summary>What the backend connects to. Completes "waiting for a …" and "there is no …".</summary>
    public string Requirement { get; private init; } = "";

    /// <summary>Appended to an agent's message that it is waiting for the backend.</summary>
    public string AgentHint { get; private init; } = "";

    public string DoctorSubject { get; private init; } = "engine";

    public string? DoctorRemedy { get; private init; }

    public static Parsed<BackendKind> Parse(string name) => All.FirstOrDefault(kind => kind.Name == name) is { } found
        ? found
        : new Problem($"\"{name}\" is not one of {string.Join(", ", All.Select(kind => kind.Name))}");

    private static async Task<Parsed<IBackend>> ConnectDockerAsync(BackendOptions options, CancellationToken cancel)
    {
        var connection = await DockerBackend.ConnectAsync(options.Docker with { Warn = options.Warn }, cancel);
        if (!connection.IsGood(out var docker, out var problem))
        {
            return problem;
        }

        if (options.SweepsEngine)
        {
            docker.Sweep();
        }

        return docker;
    }

    private static async Task<Parsed<IBackend>> ConnectKubernetesAsync(BackendOptions options, CancellationToken cancel)
    {
        var connection = await KubernetesBackend.ConnectAsync(options.Cluster! with { Warn = options.Warn }, cancel);
        return connection.IsGood(out var backend, out var problem) ? backend : problem;
    }
}
