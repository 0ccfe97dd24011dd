using Mynah.Pipelines.Images;
using Mynah.Pipelines.Plans;
using Mynah.Runner.Backends;
using static Mynah.Pipelines.Diagnostics.DiagnosticText;

namespace Mynah.Kubernetes.Specs;

/// <summary>Finds step settings that a pod cannot provide. Such a step fails instead of running without them.</summary>
internal static class UnsupportedOptions
{
    public static string? Of(Step step) => step.Action switch
    {
        RunContainer { Ready: { Port: null, Command: null } } =>
            "Kubernetes does not run an image's health check; give \"ready\" a port or a command",
        _ => step.ContainerOrNull() is { } container ? Of(container) : null,
    };

    private static string? Of(Container container) => container switch
    {
        { Kubernetes.Problem: { } problem } => problem,
        _ when ImageName.Parse(container.Image).Problem is { } problem =>
            $"{Quote(container.Image)} is not the name of an image: {problem.Message}",
        { Devices.Count: > 0 } =>
            "\"devices\" has no meaning on Kubernetes; ask for a device plugin's resource in \"backend_options\"",
        { NetworkMode: not (null or "bridge" or "default") } =>
            "\"network_mode\" has no meaning on Kubernetes, where all steps share their pod's network",
        _ when container.Mounts.OfType<HostMount>().FirstOrDefault(IsNoClaim) is { } mount =>
            $"on Kubernetes a volume's source names a PersistentVolumeClaim, and {Quote(mount.Source)} cannot",
        _ when Users.Of(container) is { } user && Users.Parse(user) is null =>
            $"Kubernetes starts a container's program only as a number, not as {Quote(user)}; write UID or UID:GID",
        _ => null,
    };

    private static bool IsNoClaim(HostMount mount) => !PodLayout.IsDnsName(Volumes.ClaimOf(mount));
}
