using System.CommandLine;
using Mynah.Pipelines.Diagnostics;
using Mynah.Pipelines.Quantities;
using Mynah.Runner.Backends.Docker;

namespace Mynah.Cli.Settings;

/// <summary>An agent's limits and mounts for every container. The options use Woodpecker's names.</summary>
internal sealed class ContainerLimitsSettings(Command command)
{
    private const string Limit = "backend-docker-limit-";

    private readonly Setting<long> _memory = new Setting<long>(Limit + "mem", ByteSize.Parse)
        .AddTo(command, "SIZE", "Docker: the memory of each container");

    private readonly Setting<long> _swap =
        new Setting<long>(Limit + "mem-swap", text => text == "-1" ? -1L : ByteSize.Parse(text))
            .AddTo(command, "SIZE", "Docker: its memory and swap together; -1 for any amount of swap");

    private readonly Setting<long> _shared = new Setting<long>(Limit + "shm-size", ByteSize.Parse)
        .AddTo(command, "SIZE", "Docker: the size of its /dev/shm");

    private readonly Setting<int> _quota = new Setting<int>(Limit + "cpu-quota", CountOrNone)
        .AddTo(command, "N", "Docker: its processor time; 100000 is one processor");

    private readonly Setting<int> _shares = new Setting<int>(Limit + "cpu-shares", CountOrNone)
        .AddTo(command, "N", "Docker: its weight when the processors are busy; 1024 is usual");

    private readonly Setting<string> _set = new Setting<string>(Limit + "cpu-set", Values.Text)
        .AddTo(command, "LIST", "Docker: the processors that it may use, such as 0-3,6");

    private readonly Setting<string[]> _volumes = new Setting<string[]>("backend-docker-volumes", Volumes)
        .AddTo(command, "LIST", "Docker: mounts for every container, each SOURCE:/TARGET[:MODE]");

    public ContainerLimits Read(ParseResult given) => new()
    {
        Memory = _memory.Or(given, 0),
        MemoryAndSwap = _swap.Or(given, 0),
        SharedMemory = _shared.Or(given, 0),
        CpuQuota = _quota.Or(given, 0),
        CpuShares = _shares.Or(given, 0),
        CpuSet = _set.Or(given, ""),
        Volumes = _volumes.Or(given, []),
    };

    private static Parsed<int> CountOrNone(string text) => text == "0" ? 0 : Values.Count(text);

    private static Parsed<string[]> Volumes(string text)
    {
        var volumes = text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        return Array.Find(volumes, volume => volume.Split(':') is not [[_, ..], ['/', ..], ..]) is { } bad
            ? new Problem($"\"{bad}\" is not SOURCE:/TARGET[:MODE]")
            : volumes;
    }
}
