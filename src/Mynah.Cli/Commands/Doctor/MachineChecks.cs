using System.ComponentModel;
using System.Diagnostics;
using Mynah.Runner.Backends;
using Mynah.Runner.Backends.Docker;
using Mynah.Server.Admin.Doctor;

namespace Mynah.Cli.Commands;

/// <summary>Checks git and the container engine or cluster.</summary>
internal static class MachineChecks
{
    private static readonly Version OldestGit = new(2, 37);

    public static async Task<Finding> GitAsync(CancellationToken cancel)
    {
        var remedy = $"install git {OldestGit} or later";
        try
        {
            using var git = Process.Start(new ProcessStartInfo("git", "--version") { RedirectStandardOutput = true })!;
            var said = (await git.StandardOutput.ReadToEndAsync(cancel)).Trim();
            var number = string.Join('.', said.Split(' ').ElementAtOrDefault(2)?.Split('.').Take(2) ?? []);
            var isRecent = Version.TryParse(number, out var version) && version >= OldestGit;
            return new Finding("git", said, isRecent ? null : remedy);
        }
        catch (Win32Exception)
        {
            return new Finding("git", "it is not on the PATH", remedy);
        }
    }

    public static async Task<Finding> BackendAsync(string name, ClusterOptions? cluster, CancellationToken cancel)
    {
        if (name == "local")
        {
            return new Finding("engine", "none: steps run on this machine, with no isolation");
        }

        if (cluster is not null)
        {
            return (await Clusters.ConnectAsync(cluster, cancel)).IsGood(out var kubernetes, out var problem)
                ? await DescribeAsync("cluster", kubernetes)
                : new Finding("cluster", problem.Message, "set KUBECONFIG, and apply deploy/kubernetes/rbac.yaml");
        }

        var connected = await DockerBackend.ConnectAsync(new DockerOptions(TimeProvider.System), cancel);
        return connected.IsGood(out var docker, out var failure)
            ? await DescribeAsync("engine", docker)
            : new Finding(
                "engine",
                failure.Message,
                "start Docker or Podman and let this user use its socket, or set DOCKER_HOST; "
                + "a server that runs no steps takes --no-agent");
    }

    private static async Task<Finding> DescribeAsync(string subject, IBackend backend)
    {
        await using (backend)
        {
            return new Finding(subject, $"answers, for {backend.Platform}");
        }
    }
}
