using System.Diagnostics;
using Mynah.Kubernetes;
using Mynah.Pipelines.Diagnostics;
using Mynah.Runner.Backends;

namespace Mynah.Cli.Running;

/// <summary>The one way from this program to the Kubernetes backend and its client.</summary>
internal static class Clusters
{
    public static Task<Parsed<IBackend>> ConnectAsync(ClusterOptions options, CancellationToken cancel) =>
        Companion.IsNeeded ? throw new UnreachableException("it has handed over") : OpenAsync(options, cancel);

    private static async Task<Parsed<IBackend>> OpenAsync(ClusterOptions options, CancellationToken cancel) =>
        (await KubernetesBackend.ConnectAsync(options, cancel)).IsGood(out var backend, out var problem)
            ? backend
            : problem;
}
