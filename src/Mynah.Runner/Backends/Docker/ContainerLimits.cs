using Docker.DotNet.Models;
using Mynah.Runner.Files;

namespace Mynah.Runner.Backends.Docker;

/// <summary>An administrator's limits and volumes for every step and service. 0 means the engine's default.</summary>
public sealed record ContainerLimits
{
    public long Memory { get; init; }

    /// <summary>Memory and swap together; -1 for any amount of swap.</summary>
    public long MemoryAndSwap { get; init; }

    public long SharedMemory { get; init; }

    /// <summary>The microseconds of processor time in every 100,000.</summary>
    public long CpuQuota { get; init; }

    public long CpuShares { get; init; }

    /// <summary>Such as <c>0-3,6</c>; empty for all processors.</summary>
    public string CpuSet { get; init; } = "";

    /// <summary>Each is <c>source:/target[:mode]</c>.</summary>
    public IReadOnlyList<string> Volumes { get; init; } = [];

    internal StepException OutOfMemoryFailure(int code) =>
        OutOfMemory.Failure(code, Memory > 0 ? Sizes.Show(Memory) : null);

    internal HostConfig ApplyTo(HostConfig host)
    {
        (host.Memory, host.MemorySwap, host.ShmSize) = (Memory, MemoryAndSwap, SharedMemory);
        (host.CPUQuota, host.CPUShares, host.CpusetCpus) = (CpuQuota, CpuShares, CpuSet);

        // The engine rejects two mounts on one target. The step's mount wins, since only trusted steps have mounts.
        host.Binds = [.. host.Binds!.Concat(Volumes).DistinctBy(bind => bind.Split(':')[1])];
        return host;
    }
}
