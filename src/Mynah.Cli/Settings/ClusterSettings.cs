using System.CommandLine;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Images;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Woodpecker.Steps;
using Mynah.Runner.Backends;

namespace Mynah.Cli.Settings;

/// <summary>
/// The Kubernetes backend's options. They use Woodpecker's names, so Woodpecker's variables work too.
/// </summary>
internal sealed class ClusterSettings(Command command)
{
    public const string NamespaceName = "backend-k8s-namespace";

    private readonly Setting<string> _namespace = new Setting<string>(NamespaceName, Values.Text)
        .AddTo(command, "NAME", "Kubernetes: where pods go. Default: the kubeconfig's namespace, or its own pod's");

    private readonly Setting<bool> _namespacePerOrganization =
        new("backend-k8s-namespace-per-organization", Values.Flag);

    private readonly Setting<string> _helper =
        new Setting<string>("backend-k8s-helper-image", Image) { LegacyName = "BACKEND_K8S_PERMISSION_INIT_IMAGE" }
            .AddTo(command, "IMAGE", $"Kubernetes: the pods' busybox. Default: {ClusterOptions.DefaultHelperImage}");

    private readonly Setting<TimeSpan> _startTimeout =
        new Setting<TimeSpan>("backend-k8s-start-timeout", Values.Seconds)
            .AddTo(command, "TIME", "Kubernetes: how long a pod may lack a node or volume. Default: 5m; for run, 30s");

    private readonly Setting<string> _pullSecrets = new Setting<string>("backend-k8s-pull-secret-names", Values.Text)
        .AddTo(command, "NAME,…", "Kubernetes: pull secrets that the namespace has");

    private readonly Setting<string> _priority = new Setting<string>("backend-k8s-priority-class", Values.Text)
        .AddTo(command, "NAME", "Kubernetes: the priority class of pods");

    private readonly Setting<bool> _nonRoot = new Setting<bool>("backend-k8s-secctx-nonroot", Values.Flag)
        .AddFlagTo(command, "Kubernetes: let no container run as root");

    private readonly Setting<KubernetesOptions> _labels = ForPods(command, "labels", "labels");
    private readonly Setting<KubernetesOptions> _annotations = ForPods(command, "annotations", "annotations");
    private readonly Setting<KubernetesOptions> _nodeSelector = ForPods(command, "node-selector", "nodeSelector");
    private readonly Setting<KubernetesOptions> _tolerations = ForPods(command, "tolerations", "tolerations");
    private readonly Setting<KubernetesOptions> _affinity = ForPods(command, "affinity", "affinity");

    private readonly Dictionary<StepPermissions, Setting<bool>> _permissions = ClusterOptions.Permissions.ToDictionary(
        one => one,
        one => new Setting<bool>(ClusterOptions.SettingFor(one), Values.Flag)
            .AddFlagTo(command, $"Kubernetes: allow a step's \"{ClusterOptions.KeyOf(one)}\""));

    /// <summary>
    /// Returns null unless <paramref name="backend"/> is Kubernetes. Call this before reading input or starting
    /// anything, because the lean build execs the full build here.
    /// </summary>
    public ClusterOptions? Read(ParseResult given, string? backend, TimeSpan startTimeout)
    {
        if (backend != ClusterOptions.BackendName)
        {
            return null;
        }

        if (ServerBinary.IsSeparate)
        {
            throw ServerBinary.Exec();
        }

        // Ignoring this setting would put organizations that should be isolated into one namespace.
        if (_namespacePerOrganization.Or(given, false))
        {
            throw new InputException(
                "BACKEND_K8S_NAMESPACE_PER_ORGANIZATION is not supported; "
                + $"give each organization an agent with its own --{NamespaceName}");
        }

        var none = new KubernetesOptions();
        return new ClusterOptions(TimeProvider.System)
        {
            Namespace = _namespace.OrNull(given),
            HelperImage = _helper.Or(given, ClusterOptions.DefaultHelperImage),
            StartTimeout = _startTimeout.Or(given, startTimeout),
            PullSecrets = _pullSecrets.Or(given, "")
                .Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries),
            PriorityClass = _priority.OrNull(given),
            RunAsNonRoot = _nonRoot.Or(given, false),
            Pod = new KubernetesOptions
            {
                Labels = _labels.Or(given, none).Labels,
                Annotations = _annotations.Or(given, none).Annotations,
                NodeSelector = _nodeSelector.Or(given, none).NodeSelector,
                Tolerations = _tolerations.Or(given, none).Tolerations,
                Affinity = _affinity.Or(given, none).Affinity,
            },
            Allowed = _permissions
                .Where(one => one.Value.Or(given, false))
                .Aggregate(StepPermissions.None, (all, one) => all | one.Key),
        };
    }

    private static Setting<KubernetesOptions> ForPods(Command command, string name, string key) =>
        new Setting<KubernetesOptions>($"backend-k8s-pod-{name}", text => KubernetesReader.Parse(key, text))
            .AddTo(command, "YAML", $"Kubernetes: the \"{key}\" of every pod");

    private static Parsed<string> Image(string name) =>
        ImageName.Parse(name).Problem is { } problem ? problem : name;
}
