using Mynah.Pipelines.Plans;

namespace Mynah.Runner.Backends;

/// <summary>
/// How an administrator sets the Kubernetes backend up. It is here, and not with that backend, so that a program can
/// read its settings without carrying the client.
/// </summary>
public sealed record ClusterOptions(TimeProvider Clock)
{
    public const string BackendName = "kubernetes";
    public const string DefaultHelperImage = "busybox:1";

    public static IEnumerable<StepPermissions> Permissions =>
        Enum.GetValues<StepPermissions>().Except([StepPermissions.None]);

    /// <summary>Null finds the cluster as kubectl would.</summary>
    public string? ConfigFile { get; init; }

    /// <summary>Null for that of the kubeconfig's context, or of the pod that this process runs in.</summary>
    public string? Namespace { get; init; }

    /// <summary>A busybox. It keeps the pod's files, and lends its tools to the other containers.</summary>
    public string HelperImage { get; init; } = DefaultHelperImage;

    /// <summary>The labels, annotations, node selector, tolerations and affinity of every pod.</summary>
    public KubernetesOptions Pod { get; init; } = new();

    public StepPermissions Allowed { get; init; }

    /// <summary>Secrets that the namespace already has.</summary>
    public IReadOnlyList<string> PullSecrets { get; init; } = [];

    public string? PriorityClass { get; init; }

    public bool RunAsNonRoot { get; init; }

    /// <summary>How long a pod may lack a node, a volume or a network.</summary>
    public TimeSpan StartTimeout { get; init; } = TimeSpan.FromMinutes(5);

    /// <summary>Told of a pod that has to wait, and of what could not be cleared away.</summary>
    public Action<string> Warn { get; init; } = _ => { };

    /// <summary>The name of the setting that lets steps have a power. They are Woodpecker's.</summary>
    public static string SettingFor(StepPermissions permission) => "backend-k8s-" + permission switch
    {
        StepPermissions.Labels => "pod-labels-allow-from-step",
        StepPermissions.Annotations => "pod-annotations-allow-from-step",
        StepPermissions.NodeSelector => "pod-node-selector-allow-from-step",
        StepPermissions.Tolerations => "pod-tolerations-allow-from-step",
        StepPermissions.Affinity => "pod-affinity-allow-from-step",
        StepPermissions.RuntimeClassName => "runtime-class-allow-from-step",
        StepPermissions.ServiceAccountName => "service-account-name-allow-from-step",
        StepPermissions.Secrets => "allow-native-secrets",
        _ => throw new ArgumentOutOfRangeException(nameof(permission)),
    };

    /// <summary>The key under <c>backend_options.kubernetes</c> that asks for a power.</summary>
    public static string KeyOf(StepPermissions permission) =>
        char.ToLowerInvariant(permission.ToString()[0]) + permission.ToString()[1..];
}

/// <summary>The options with which a step could reach more of a cluster than its own pod.</summary>
[Flags]
public enum StepPermissions
{
    None = 0,
    Labels = 1,
    Annotations = 2,
    NodeSelector = 4,
    Tolerations = 8,
    Affinity = 16,
    RuntimeClassName = 32,
    ServiceAccountName = 64,
    Secrets = 128,
}
