using System.Collections.ObjectModel;

namespace Mynah.Pipelines.Plans;

/// <summary>A container's Kubernetes options. The agent's settings decide which of them apply.</summary>
public sealed record KubernetesOptions
{
    /// <summary>Why the options are invalid on Kubernetes. Other backends ignore this.</summary>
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

    /// <summary>Whether the pod has its own user namespace, so that its root has no privileges on the node.</summary>
    public bool HasOwnUsers { get; init; }

    /// <summary>Omits the workspace volume. Only a detached container can do this.</summary>
    public bool LeavesWorkspaceOut { get; init; }

    public PodSecurity Security { get; init; } = new();

    public IReadOnlyList<ClusterSecret> Secrets { get; init; } = [];
}

public sealed record Toleration(string? Key, string? Operator, string? Value, string? Effect, int? Seconds);

public sealed record PodSecurity
{
    /// <summary>Can only remove a container's privilege, never grant it.</summary>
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

/// <summary>An existing Secret in the cluster: all its keys or one key, as variables or as files.</summary>
public sealed record ClusterSecret(string Name, string? Key, string? Variable, string? File);
