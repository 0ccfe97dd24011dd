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

    public static IEnumerable<StepPowers> Powers => Enum.GetValues<StepPowers>().Except([StepPowers.None]);

    /// <summary>Null finds the cluster as kubectl would.</summary>
    public string? ConfigFile { get; init; }

    /// <summary>Null for that of the kubeconfig's context, or of the pod that this process runs in.</summary>
    public string? Namespace { get; init; }

    /// <summary>A busybox. It keeps the pod's files, and lends its tools to the other containers.</summary>
    public string HelperImage { get; init; } = DefaultHelperImage;

    /// <summary>The labels, annotations, node selector, tolerations and affinity of every pod.</summary>
    public KubernetesOptions Pod { get; init; } = new();

    public StepPowers Allowed { get; init; }

    /// <summary>Secrets that the namespace already has.</summary>
    public IReadOnlyList<string> PullSecrets { get; init; } = [];

    public string? PriorityClass { get; init; }

    public bool RunAsNonRoot { get; init; }

    /// <summary>How long a pod may lack a node, a volume or a network.</summary>
    public TimeSpan StartTimeout { get; init; } = TimeSpan.FromMinutes(5);

    /// <summary>Told of a pod that has to wait, and of what could not be cleared away.</summary>
    public Action<string> Warn { get; init; } = _ => { };

    /// <summary>The name of the setting that lets steps have a power. They are Woodpecker's.</summary>
    public static string SettingFor(StepPowers power) => "backend-k8s-" + power switch
    {
        StepPowers.Labels => "pod-labels-allow-from-step",
        StepPowers.Annotations => "pod-annotations-allow-from-step",
        StepPowers.NodeSelector => "pod-node-selector-allow-from-step",
        StepPowers.Tolerations => "pod-tolerations-allow-from-step",
        StepPowers.Affinity => "pod-affinity-allow-from-step",
        StepPowers.RuntimeClassName => "runtime-class-allow-from-step",
        StepPowers.ServiceAccountName => "service-account-name-allow-from-step",
        StepPowers.Secrets => "allow-native-secrets",
        _ => throw new ArgumentOutOfRangeException(nameof(power)),
    };

    /// <summary>The key under <c>backend_options.kubernetes</c> that asks for a power.</summary>
    public static string KeyOf(StepPowers power) => char.ToLowerInvariant(power.ToString()[0]) + power.ToString()[1..];
}

/// <summary>The options with which a step could reach more of a cluster than its own pod.</summary>
[Flags]
public enum StepPowers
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
