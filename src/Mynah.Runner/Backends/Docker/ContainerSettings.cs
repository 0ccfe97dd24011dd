using Docker.DotNet.Models;
using Mynah.Pipelines.Plans;
using DockerMount = Docker.DotNet.Models.Mount;

namespace Mynah.Runner.Backends.Docker;

/// <summary>Converts a plan's container to the engine's create parameters.</summary>
internal static class ContainerSettings
{
    public static async Task<CreateContainerParameters> ForAsync(
        Container container,
        Image image,
        WorkflowResources resources)
    {
        var binds = new List<string>();
        foreach (var mount in container.Mounts)
        {
            if (mount is HostMount host)
            {
                binds.Add($"{host.Source}:{host.Target}" + (host.Mode is null ? "" : $":{host.Mode}"));
            }
            else if (mount is TemporaryMount temporary)
            {
                binds.Add($"{await resources.TemporaryVolumeAsync(temporary.Name)}:{temporary.Target}");
            }
        }

        // Docker's archive API can see a tmpfs volume but not a plain tmpfs. Podman cannot limit a tmpfs volume's size.
        var inMemory = container.Mounts.OfType<MemoryMount>().DistinctBy(mount => mount.Target).ToList();
        var isPodman = resources.Engine.IsPodman;
        var network = container.NetworkMode ?? resources.BeginNetwork();
        return new CreateContainerParameters
        {
            Image = image.Id,
            User = container.User ?? "",
            Entrypoint = container.Entrypoint.Count > 0 ? [.. container.Entrypoint] : null!,
            AttachStdout = true,
            AttachStderr = true,

            // The runner runs the health check itself when a step asks for it.
            Healthcheck = new HealthcheckConfig { Test = ["NONE"] },
            NetworkingConfig = container is { NetworkMode: null, Hostname: { } name } ? Alias(network, name) : null,
            HostConfig = resources.Limits.ApplyTo(new HostConfig
            {
                // Output is read from the attached stream. The engine's log would be slow, and would store unmasked
                // secrets.
                LogConfig = new LogConfig { Type = "none" },
                NetworkMode = network,
                Privileged = container.Privileged,
                Binds = binds,
                Mounts = isPodman ? [] : [.. inMemory.Select(mount => MemoryVolume(mount, resources.Engine))],
                Tmpfs = isPodman ? inMemory.ToDictionary(mount => mount.Target, TmpfsOptions) : null,
                Devices = [.. container.Devices.Select(Device)],
                DNS = [.. container.Dns],
                DNSSearch = [.. container.DnsSearch],
                ExtraHosts = [.. container.ExtraHosts],
            }),
        };
    }

    /// <summary>A container that is never started, and only gives access to files.</summary>
    public static CreateContainerParameters ForFiles(Image image) => new()
    {
        Image = image.Id,
        Entrypoint = ["/none"],
        HostConfig = new HostConfig { NetworkMode = "none" },
    };

    /// <summary>Sets the entrypoint, and keeps stdin open while the runner is attached.</summary>
    public static CreateContainerParameters WithInput(this CreateContainerParameters settings, params string[] program)
    {
        settings.Entrypoint = program;
        settings.OpenStdin = settings.StdinOnce = settings.AttachStdin = true;
        return settings;
    }

    public static List<string> Variables(IEnumerable<KeyValuePair<string, string>> environment) =>
        [.. environment.Select(variable => $"{variable.Key}={variable.Value}")];

    private static NetworkingConfig Alias(string network, string name) => new()
    {
        EndpointsConfig = new Dictionary<string, EndpointSettings> { [network] = new() { Aliases = [name] } },
    };

    private static string TmpfsOptions(MemoryMount mount) => $"exec,notmpcopyup,{mount.Options}".TrimEnd(',');

    private static DockerMount MemoryVolume(MemoryMount mount, Engine engine) => new()
    {
        Type = "volume",
        Target = mount.Target,
        VolumeOptions = new VolumeOptions
        {
            NoCopy = true,
            Labels = engine.Labels,
            DriverConfig = new Driver
            {
                Name = "local",
                Options = new Dictionary<string, string>
                {
                    ["type"] = "tmpfs",
                    ["device"] = "tmpfs",
                    ["o"] = $"nodev,nosuid,{mount.Options}".TrimEnd(','),
                },
            },
        },
    };

    private static DeviceMapping Device(string device)
    {
        var parts = device.Split(':');
        return new DeviceMapping
        {
            PathOnHost = parts[0],
            PathInContainer = parts is [_, ['/', ..] inside, ..] ? inside : parts[0],
            CgroupPermissions = parts is [_, .., not ['/', ..] and var permissions] ? permissions : "rwm",
        };
    }
}
