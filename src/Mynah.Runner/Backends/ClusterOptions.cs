using Mynah.Pipelines.Plans;

namespace Mynah.Runner.Backends;

/// <summary>
/// The administrator's settings for the Kubernetes backend. This type lives outside that project, so that the lean
/// build can read the settings without the client library.
/// </summary>
public sealed record ClusterOptions(TimeProvider Clock)
{
    public const string BackendName = "kubernetes";
    public const string DefaultHelperImage = "busybox:1";

    public static IEnumerable<StepPermissions> Permissions =>
        Enum.GetValues<StepPermissions>().Except([StepPermissions.None]);

    /// <summary>The kubeconfig file. Null searches as kubectl does.</summary>
    public string? ConfigFile { get; init; }

    /// <summary>Null uses the namespace of the kubeconfig's context, or of the pod that this process runs in.</summary>
    public string? Namespace { get; init; }

    /// <summary>A busybox image, used to access the pod's files and to provide tools to other containers.</summary>
    public string HelperImage { get; init; } = DefaultHelperImage;

    /// <summary>The labels, annotations, node selector, tolerations and affinity of every pod.</summary>
    public KubernetesOptions Pod { get; init; } = new();

    public StepPermissions Allowed { get; init; }

    /// <summary>The names of existing image pull Secrets in the namespace.</summary>
    public IReadOnlyList<string> PullSecrets { get; init; } = [];

    public string? PriorityClass { get; init; }

    public bool RunAsNonRoot { get; init; }

    /// <summary>How long a pod may wait for a node, a volume or a network.</summary>
    public TimeSpan StartTimeout { get; init; } = TimeSpan.FromMinutes(5);

    /// <summary>Receives warnings about waiting pods and failed clean-ups.</summary>
    public Action<string> Warn { get; init; } = _ => { };

    /// <summary>Returns the setting that grants a permission to steps. The names are Woodpecker's.</summary>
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

    /// <summary>Returns the key under <c>backend_options.kubernetes</c> that needs a permission.</summary>
    public static string KeyOf(StepPermissions permission) =>
        char.ToLowerInvariant(permission.ToString()[0]) + permission.ToString()[1..];
}

/// <summary>Step options that an administrator must allow, because they can reach beyond the step's own pod.</summary>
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
