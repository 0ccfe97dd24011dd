using System.Collections.ObjectModel;

namespace Mynah.Pipelines.Plans;

/// <summary>What a container asks of Kubernetes. Whoever runs it decides how much of this it gets.</summary>
public sealed record KubernetesOptions
{
    /// <summary>Why it cannot run on Kubernetes as it is written. No other backend minds.</summary>
    public string? Problem { get; init; }

    /// <summary>Quantities by resource, such as <c>100m</c> of <c>cpu</c>.</summary>
    public IReadOnlyDictionary<string, string> Requests { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    public IReadOnlyDictionary<string, string> Limits { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    public IReadOnlyDictionary<string, string> Labels { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    public IReadOnlyDictionary<string, string> Annotations { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    public IReadOnlyDictionary<string, string> NodeSelector { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    public IReadOnlyList<Toleration> Tolerations { get; init; } = [];

    /// <summary>A pod's <c>affinity</c>, as JSON.</summary>
    public string? Affinity { get; init; }

    public string? ServiceAccount { get; init; }

    public string? RuntimeClass { get; init; }

    /// <summary>Its users are not the node's, so that its root is nobody there.</summary>
    public bool HasOwnUsers { get; init; }

    /// <summary>Only a detached container can do without the workspace.</summary>
    public bool LeavesWorkspaceOut { get; init; }

    public PodSecurity Security { get; init; } = new();

    public IReadOnlyList<ClusterSecret> Secrets { get; init; } = [];
}

public sealed record Toleration(string? Key, string? Operator, string? Value, string? Effect, int? Seconds);

public sealed record PodSecurity
{
    /// <summary>It can only take a container's privilege away.</summary>
    public bool? Privileged { get; init; }

    public bool? RunAsNonRoot { get; init; }

    public int? User { get; init; }

    public int? Group { get; init; }

    public int? FsGroup { get; init; }

    public string? FsGroupChangePolicy { get; init; }

    public SecurityProfile? Seccomp { get; init; }

    public SecurityProfile? AppArmor { get; init; }

    public bool ForbidsEscalation { get; init; }

    public IReadOnlyList<string> DroppedCapabilities { get; init; } = [];
}

public sealed record SecurityProfile(string Type, string? LocalhostProfile);

/// <summary>A Secret that the cluster already has: all its keys or one, as variables or as files.</summary>
public sealed record ClusterSecret(string Name, string? Key, string? Variable, string? File);
