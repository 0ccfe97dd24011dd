using System.Net;
using Docker.DotNet.Models;
using Mynah.Runner.Host;

namespace Mynah.Runner.Backends.Docker;

/// <summary>Removes containers, networks and volumes left by runs on this machine whose process has exited.</summary>
internal static class Orphans
{
    public static async Task SweepAsync(Engine engine, DockerOptions options)
    {
        bool IsOrphan(IDictionary<string, string>? labels) =>
            labels is not null
            && labels.TryGetValue(Engine.OwnerLabel, out var label)
            && ProcessIdentity.Parse(label) is { } owner
            && (owner.HasEnded || options.Predecessors.Contains(owner));

        var ours = new Dictionary<string, IDictionary<string, bool>>
        {
            ["label"] = new Dictionary<string, bool> { [Engine.OwnerLabel] = true },
        };
        try
        {
            List<string> containers = [], networks = [], volumes = [];
            await engine.CallToCompletionAsync("look for leftovers", async (docker, cancel) =>
            {
                var evenStopped = new ContainersListParameters { All = true, Filters = ours };
                containers.AddRange((await docker.Containers.ListContainersAsync(evenStopped, cancel))
                    .Where(container => IsOrphan(container.Labels))
                    .Select(container => container.ID));
                networks.AddRange((await docker.Networks.ListNetworksAsync(new() { Filters = ours }, cancel))
                    .Where(network => IsOrphan(network.Labels))
                    .Select(network => network.ID));
                var listed = await docker.Volumes.ListAsync(new VolumesListParameters { Filters = ours }, cancel);
                volumes.AddRange((listed.Volumes ?? [])
                    .Where(volume => IsOrphan(volume.Labels))
                    .Select(volume => volume.Name));
            });

            await Task.WhenAll(containers.Select(engine.RemoveContainerAsync));
            await Task.WhenAll(
                networks.Select(engine.RemoveNetworkAsync).Concat(volumes.Select(engine.RemoveVolumeAsync)));
        }
        catch (StepException error)
        {
            options.Warn($"an earlier run left things behind: {error.Message}");
        }
    }

    public static async Task RemoveContainerAsync(this Engine engine, string id)
    {
        try
        {
            await RemoveContainerOnceAsync(engine, id);
        }
        catch (StepException error) when (Engine.StatusOf(error) == HttpStatusCode.InternalServerError)
        {
            // Docker 20.10 may still be writing into the folder of a container that it has just stopped.
            await RemoveContainerOnceAsync(engine, id);
        }
    }

    public static Task RemoveNetworkAsync(this Engine engine, string id) =>
        engine.RemoveAsync("a network", (docker, cancel) => docker.Networks.DeleteNetworkAsync(id, cancel));

    public static Task RemoveVolumeAsync(this Engine engine, string name) =>
        engine.RemoveAsync("a volume", (docker, cancel) => docker.Volumes.RemoveAsync(name, force: null, cancel));

    private static async Task RemoveContainerOnceAsync(Engine engine, string id)
    {
        var completely = new ContainerRemoveParameters { Force = true, RemoveVolumes = true };
        try
        {
            await engine.RemoveAsync(
                "a container",
                (docker, cancel) => docker.Containers.RemoveContainerAsync(id, completely, cancel));
        }
        catch (StepException error) when (Engine.StatusOf(error) == HttpStatusCode.Conflict)
        {
            // Another process is removing the container.
        }
    }
}
