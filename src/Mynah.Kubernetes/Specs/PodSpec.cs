using System.Text.Json;
using k8s;
using k8s.Models;
using Mynah.Pipelines.Plans;
using Mynah.Runner;
using Mynah.Runner.Backends;

namespace Mynah.Kubernetes.Specs;

/// <summary>Builds a workflow's pod. Pod-level settings are collected from all steps, and must not conflict.</summary>
internal sealed class PodSpec(Workflow workflow, IReadOnlyList<Slot> slots, ClusterOptions options, Platform platform)
{
    public const string ArchitectureLabel = "kubernetes.io/arch";

    public V1Pod Build(string name, bool hasPullSecret)
    {
        var volumes = new Volumes(workflow);
        var containers = new ContainerSpecs(name, workflow, options, volumes);
        var requests = new ResourceRequests(workflow, slots);
        var pullSecrets = hasPullSecret
            ? options.PullSecrets.Prepend(PodLayout.PullSecretOf(name))
            : options.PullSecrets;
        return new V1Pod
        {
            ApiVersion = "v1",
            Kind = "Pod",
            Metadata = Metadata(name),
            Spec = new V1PodSpec
            {
                Containers = [containers.ForHelper(), .. slots.Select(slot => containers.For(slot, requests))],
                Volumes = volumes.All,
                RestartPolicy = "Never",
                TerminationGracePeriodSeconds = 1,
                EnableServiceLinks = false,
                AutomountServiceAccountToken = false,
                ServiceAccountName = CommonValue("serviceAccountName", asked => asked.ServiceAccount),
                ImagePullSecrets = [.. pullSecrets.Select(secret => new V1LocalObjectReference { Name = secret })],
                PriorityClassName = options.PriorityClass,
                RuntimeClassName = CommonValue("runtimeClassName", asked => asked.RuntimeClass),
                HostUsers = slots.Any(slot => slot.Options.HasOwnUsers) ? false : null,
                SecurityContext = Security(),
                NodeSelector = Layered(
                    new Dictionary<string, string>
                    {
                        ["kubernetes.io/os"] = platform.Os,
                        [ArchitectureLabel] = platform.Architecture,
                    },
                    options.Pod.NodeSelector,
                    Merged("nodeSelector", asked => asked.NodeSelector)),
                Tolerations = Tolerations(),
                Affinity = Affinity(),
                HostAliases = HostAliases(),
                DnsPolicy = FromAllSteps(container => container.Dns) is null ? null : "None",
                DnsConfig = new()
                {
                    Nameservers = FromAllSteps(container => container.Dns),
                    Searches = FromAllSteps(container => container.DnsSearch),
                },
            },
        };
    }

    /// <summary>The administrator's values override a step's, and the backend's own values override both.</summary>
    private V1ObjectMeta Metadata(string name) => new()
    {
        Name = name,
        Labels = Layered(
            Merged("labels", asked => asked.Labels),
            options.Pod.Labels,
            new Dictionary<string, string> { ["app.kubernetes.io/managed-by"] = "mynah" }),
        Annotations = Layered(
            new Dictionary<string, string> { ["cluster-autoscaler.kubernetes.io/safe-to-evict"] = "false" },
            Merged("annotations", asked => asked.Annotations),
            options.Pod.Annotations,
            new Dictionary<string, string> { ["mynah.workflow"] = workflow.Name }),
    };

    private V1PodSecurityContext Security() => new()
    {
        RunAsNonRoot = options.RunAsNonRoot ? true : null,
        SeccompProfile = options.RunAsNonRoot ? new() { Type = "RuntimeDefault" } : null,
        FsGroup = CommonValue("fsGroup", asked => asked.Security.FsGroup)
            ?? (options.RunAsNonRoot ? ContainerSpecs.NonRootUser : null),
        FsGroupChangePolicy = CommonValue("fsGroupChangePolicy", asked => asked.Security.FsGroupChangePolicy),
    };

    private List<V1Toleration> Tolerations() =>
    [
        .. options.Pod.Tolerations
            .Union(slots.SelectMany(slot => slot.Options.Tolerations))
            .Select(toleration => new V1Toleration
            {
                Key = toleration.Key,
                OperatorProperty = toleration.Operator,
                Value = toleration.Value,
                Effect = toleration.Effect,
                TolerationSeconds = toleration.Seconds,
            }),
    ];

    private V1Affinity? Affinity()
    {
        try
        {
            return (CommonValue("affinity", asked => asked.Affinity) ?? options.Pod.Affinity) is { } json
                ? KubernetesJson.Deserialize<V1Affinity>(json)
                : null;
        }
        catch (JsonException error)
        {
            throw new StepException(Fault.Step, $"\"affinity\" has a value of the wrong kind at {error.Path}", error);
        }
    }

    /// <summary>Maps only services' names to 127.0.0.1, the address that all containers share.</summary>
    private List<V1HostAlias> HostAliases()
    {
        var services = slots
            .Where(slot => slot.IsDetached || slot.Container.Ports.Count > 0)
            .Select(slot => slot.Container.Hostname?.ToLowerInvariant().Replace('_', '-') ?? "")
            .Where(PodLayout.IsDnsName)
            .Select(host => (Host: host, Address: "127.0.0.1"));
        var extra = (FromAllSteps(container => container.ExtraHosts) ?? [])
            .Select(entry => entry.Split(':', 2))
            .Select(parts => (Host: parts[0].ToLowerInvariant(), Address: parts[1]));
        return
        [
            .. extra.Union(services)
                .GroupBy(alias => alias.Address, alias => alias.Host)
                .Select(hosts => new V1HostAlias { Ip = hosts.Key, Hostnames = [.. hosts] }),
        ];
    }

    private List<string>? FromAllSteps(Func<Container, IEnumerable<string>> values) =>
        slots.SelectMany(slot => values(slot.Container)).Distinct().ToList() is [_, ..] all ? all : null;

    private Dictionary<string, string> Merged(
        string key,
        Func<KubernetesOptions, IReadOnlyDictionary<string, string>> pairs) =>
        slots.SelectMany(slot => pairs(slot.Options).Keys).Distinct().ToDictionary(
            name => name,
            name => CommonValue($"{key}.{name}", asked => pairs(asked).GetValueOrDefault(name))!);

    private T? CommonValue<T>(string key, Func<KubernetesOptions, T?> value) =>
        slots.Where(slot => value(slot.Options) is not null).DistinctBy(slot => value(slot.Options)).ToList() switch
        {
            [] => default,
            [var only] => value(only.Options),
            [var first, var second, ..] => throw new StepException(
                Fault.Step,
                $"{second.Step.Source}: the steps \"{first.Step.Name}\" and \"{second.Step.Name}\" differ in "
                + $"\"{key}\", but a workflow's steps share one pod; put them in workflows of their own"),
        };

    private static Dictionary<string, string> Layered(params IReadOnlyDictionary<string, string>[] layers) =>
        layers.Reverse().SelectMany(layer => layer).DistinctBy(pair => pair.Key).ToDictionary();
}
