using System.Collections.Concurrent;
using System.Net;
using Docker.DotNet.Models;
using Mynah.Runner.Files;

namespace Mynah.Runner.Backends.Docker;

/// <summary>Creates one workflow's network, volumes and containers on demand, and removes them on dispose.</summary>
internal sealed class WorkflowResources(Engine engine, DockerOptions options) : IAsyncDisposable
{
    private readonly Lock _lock = new();
    private readonly string _name = $"mynah-{Guid.NewGuid().ToString("N")[..12]}";
    private readonly List<(DockerContainer Container, Task Creation)> _containers = [];
    private readonly Dictionary<string, (string Name, Task Creation)> _volumes = [];
    private readonly ConcurrentDictionary<string, string> _mountpoints = new();
    private Task? _network;

    public Engine Engine => engine;

    public ContainerLimits Limits => options.Limits;

    public TimeProvider Clock => options.Clock;

    /// <summary>Returns the name of the network and starts creating it. <see cref="CreateAsync"/> waits.</summary>
    public string BeginNetwork()
    {
        lock (_lock)
        {
            var network = new NetworksCreateParameters { Name = _name, Driver = "bridge", Labels = engine.Labels };
            _network ??= engine.CallToCompletionAsync(
                "create a network",
                (docker, cancel) => docker.Networks.CreateNetworkAsync(network, cancel));
        }

        return _name;
    }

    /// <summary>Creates the workflow's volume for a purpose on first use, and returns its name.</summary>
    public async Task<string> VolumeAsync(string purpose)
    {
        (string Name, Task Creation) volume;
        lock (_lock)
        {
            if (!_volumes.TryGetValue(purpose, out volume))
            {
                var wanted = new VolumesCreateParameters { Name = $"{_name}-{_volumes.Count}", Labels = engine.Labels };
                _volumes[purpose] = volume = (wanted.Name, engine.CallToCompletionAsync(
                    "create a volume",
                    async (docker, cancel) =>
                        _mountpoints[wanted.Name] = (await docker.Volumes.CreateAsync(wanted, cancel)).Mountpoint));
            }
        }

        await volume.Creation;
        return volume.Name;
    }

    /// <summary>
    /// Returns the volume's folder if it is on this machine and root in a container is this process's user. The path
    /// contains the volume's random name, so a remote engine's path cannot match a local folder by chance.
    /// </summary>
    public async Task<string?> FindVolumeFolderAsync(string purpose)
    {
        var name = await VolumeAsync(purpose);
        return options.MayAccessVolumesDirectly
            && _mountpoints[name] is { } path && path.Contains(name) && HostFolder.IsOwn(path)
            ? path
            : null;
    }

    public Task<string> TemporaryVolumeAsync(string name) => VolumeAsync($"temporary {name}");

    /// <param name="wanted">The container.</param>
    /// <param name="host">The container whose network it joins, if any.</param>
    public async Task<DockerContainer> CreateAsync(CreateContainerParameters wanted, DockerContainer? host = null)
    {
        // Docker needs the network only when the container starts, but Podman needs it at creation.
        var network = wanted.HostConfig?.NetworkMode == _name ? _name : null;
        var networkCreation = network is null ? Task.CompletedTask : _network!;
        await (engine.IsPodman ? networkCreation : Task.CompletedTask);

        (DockerContainer Container, Task Creation) made;
        lock (_lock)
        {
            wanted.Name = $"{_name}-{_containers.Count}";
            wanted.Labels = engine.Labels;

            // From version 4.7, Podman waits this long for a container to stop before a forced removal.
            wanted.StopTimeout = TimeSpan.Zero;
            made = (new DockerContainer(engine, wanted.Name, network), engine.CallToCompletionAsync(
                "create the container",
                (docker, cancel) => docker.Containers.CreateContainerAsync(wanted, cancel)));
            host?.AddDependent(made.Container, made.Creation);
            _containers.Add(made);
        }

        await networkCreation;
        try
        {
            await made.Creation;
            return made.Container;
        }
        catch (StepException error) when (Engine.StatusOf(error) == HttpStatusCode.BadRequest)
        {
            // The engine rejects one of the step's settings, so a retry would fail too.
            throw new StepException(Fault.Step, error.Message, error);
        }
    }

    /// <summary>Disconnects the containers, so that they and the network, both slow, are removed in parallel.</summary>
    public async ValueTask DisposeAsync()
    {
        var disconnected = _containers.ConvertAll(async made =>
        {
            await made.Creation.IgnoreErrorsAsync();
            await made.Container.LeaveNetworkAsync();
        });
        await Task.WhenAll(
            RemoveContainersAndVolumesAsync(disconnected), RemoveNetworkAsync(Task.WhenAll(disconnected)));
    }

    private async Task RemoveContainersAndVolumesAsync(List<Task> disconnected)
    {
        await Task.WhenAll(
            _containers.Zip(disconnected, (made, left) => RemoveAsync(left, made.Container.RemoveAsync)));
        await Task.WhenAll(_volumes.Values.Select(
            volume => RemoveAsync(volume.Creation, () => engine.RemoveVolumeAsync(volume.Name))));
    }

    private Task RemoveNetworkAsync(Task emptied) => _network is null
        ? Task.CompletedTask
        : RemoveAsync(Task.WhenAll(_network, emptied), () => engine.RemoveNetworkAsync(_name));

    private async Task RemoveAsync(Task after, Func<Task> remove)
    {
        // A failed creation has been reported to its caller, but may still have created something.
        await after.IgnoreErrorsAsync();
        try
        {
            await remove();
        }
        catch (StepException error)
        {
            options.Warn($"{error.Message}; the next run will try again");
        }
    }
}
