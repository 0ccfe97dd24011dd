using Docker.DotNet;
using Mynah.Runner.Host;

namespace Mynah.Cli.Tests.Harness;

internal static class EngineObjects
{
    // Not the docker command, whose three starts would cost every case a tenth of its time.
    private static readonly Lazy<DockerClient> Engine = new(() => new DockerClientBuilder().Build());

    /// <summary>The containers, networks and volumes of one run. Other runs may be using the engine too.</summary>
    public static List<string> Of(ProcessIdentity owner) => Task.Run(() => OfAsync(owner)).GetAwaiter().GetResult();

    public static async Task<List<string>> OfAsync(ProcessIdentity owner)
    {
        var owned = new Dictionary<string, IDictionary<string, bool>>
        {
            ["label"] = new Dictionary<string, bool> { [$"mynah.owner={owner}"] = true },
        };
        var containers = await Engine.Value.Containers.ListContainersAsync(new() { All = true, Filters = owned });
        var networks = await Engine.Value.Networks.ListNetworksAsync(new() { Filters = owned });
        var volumes = await Engine.Value.Volumes.ListAsync(new() { Filters = owned }, CancellationToken.None);
        return
        [
            .. containers.Select(container => container.ID),
            .. networks.Select(network => network.ID),
            .. volumes.Volumes?.Select(volume => volume.Name) ?? [],
        ];
    }
}
