using System.Security.Cryptography;
using k8s;
using Mynah.Kubernetes.Api;
using Mynah.Kubernetes.Pods;
using Mynah.Kubernetes.Specs;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Plans;
using Mynah.Runner;
using Mynah.Runner.Backends;
using Mynah.Runner.Registries;

namespace Mynah.Kubernetes;

/// <summary>Runs each workflow as one pod, whose steps share an <c>emptyDir</c>.</summary>
public sealed class KubernetesBackend : IBackend
{
    private static readonly TimeSpan ConnectTimeout = TimeSpan.FromSeconds(20);

    private readonly PeriodicTimer _sweeps;
    private readonly Cluster _cluster;
    private readonly ClusterOptions _options;
    private readonly Task _sweeping;

    private KubernetesBackend(Cluster cluster, Platform platform, ClusterOptions options)
    {
        (_cluster, Platform, _options) = (cluster, platform, options);
        _sweeps = new PeriodicTimer(TimeSpan.FromMinutes(2), options.Clock);
        _sweeping = Task.Run(SweepAsync);
    }

    public Platform Platform { get; }

    /// <summary>Returns the backend, which deletes orphaned pods until disposed, or the connection problem.</summary>
    public static async Task<Parsed<KubernetesBackend>> ConnectAsync(ClusterOptions options, CancellationToken cancel)
    {
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        timeout.CancelAfter(ConnectTimeout);
        k8s.Kubernetes? client = null;
        try
        {
            var config = ClusterConfig.Find(options);
            var space = options.Namespace ?? (config.Namespace?.Trim() is [_, ..] own ? own : "default");
            if (!PodLayout.IsDnsName(space))
            {
                return new Problem($"\"{space}\" is not the name of a namespace");
            }

            client = new k8s.Kubernetes(config);
            var version = await client.Version.GetCodeAsync(timeout.Token);
            await client.CoreV1.ListNamespacedPodAsync(
                space,
                labelSelector: PodLayout.OwnerLabel,
                limit: 1,
                cancellationToken: timeout.Token);

            // A namespaced role cannot list nodes, so assume the architecture of this node or of the API server.
            var architecture = options.Pod.NodeSelector.GetValueOrDefault(PodSpec.ArchitectureLabel)
                ?? (KubernetesClientConfiguration.IsInCluster() ? Platform.Host.Architecture : null)
                ?? version.Platform.Split('/')[^1];
            var cluster = new Cluster(client, space, options.Clock);
            return new KubernetesBackend(cluster, new Platform("linux", architecture), options);
        }
        catch (Exception error) when (Cluster.IsFailure(error) || client is null)
        {
            // An invalid kubeconfig can throw any type of exception.
            var address = client?.BaseUri.GetLeftPart(UriPartial.Authority) ?? "the kubeconfig";
            client?.Dispose();
            cancel.ThrowIfCancellationRequested();
            return new Problem($"{address} cannot be used: {Cluster.Explain(error)}");
        }
    }

    public string? Refuses(Step step) => UnsupportedOptions.Of(step);

    public async Task<ISandbox> OpenAsync(Workflow workflow, FindCredential credentials, CancellationToken cancel)
    {
        var slots = Slot.For(workflow, _options.Allowed);
        var logins = await PullSecret.ForAsync(slots, credentials, cancel);
        var name = $"mynah-{PodLayout.Slug(workflow.Name, 30)}".TrimEnd('-')
            + $"-{RandomNumberGenerator.GetHexString(12, lowercase: true)}";
        var spec = new PodSpec(workflow, slots, _options, Platform).Build(name, hasPullSecret: logins is not null);
        var pod = await WorkflowPod.CreateAsync(_cluster, spec, _options.Warn, cancel);
        try
        {
            if (logins is not null)
            {
                await pod.AddSecretAsync(PodLayout.PullSecretOf(name), PullSecret.Type, logins, cancel);
            }

            var sandbox = new KubernetesSandbox(pod, workflow, slots, _options);
            await sandbox.StartAsync(cancel);
            return sandbox;
        }
        catch
        {
            await pod.DisposeAsync();
            throw;
        }
    }

    public async ValueTask DisposeAsync()
    {
        _sweeps.Dispose();
        await _sweeping.IgnoreErrorsAsync();
        _cluster.Dispose();
    }

    private async Task SweepAsync()
    {
        do
        {
            await Orphans.SweepAsync(_cluster, _options.Warn);
        }
        while (await _sweeps.WaitForNextTickAsync());
    }
}
