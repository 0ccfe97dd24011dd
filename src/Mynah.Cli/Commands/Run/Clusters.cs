using System.Diagnostics;
using Mynah.Kubernetes;
using Mynah.Pipelines.Diagnostics;
using Mynah.Runner.Backends;

namespace Mynah.Cli.Commands;

/// <summary>The CLI's only reference to the Kubernetes backend, so that the lean build can omit the backend.</summary>
internal static class Clusters
{
    public static Task<Parsed<IBackend>> ConnectAsync(ClusterOptions options, CancellationToken cancel) =>
        ServerBinary.IsSeparate ? throw new UnreachableException("it has handed over") : OpenAsync(options, cancel);

    private static async Task<Parsed<IBackend>> OpenAsync(ClusterOptions options, CancellationToken cancel) =>
        (await KubernetesBackend.ConnectAsync(options, cancel)).IsGood(out var backend, out var problem)
            ? backend
            : problem;
}
