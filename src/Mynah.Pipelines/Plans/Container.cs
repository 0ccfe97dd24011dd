using System.Collections.ObjectModel;
using System.Text.Json.Serialization;

namespace Mynah.Pipelines.Plans;

public sealed record Container(string Image)
{
    public PullPolicy Pull { get; init; } = PullPolicy.IfMissing;

    /// <summary>
    /// Replaces the image's entrypoint and command. If the step has commands, the entrypoint replaces their shell, and
    /// gets the script as base64 in <c>CI_SCRIPT</c>.
    /// </summary>
    public IReadOnlyList<string> Entrypoint { get; init; } = [];

    /// <summary>
    /// The working folder: absolute, or relative to the checkout; null for the checkout. Without a shared workspace,
    /// the image's working folder is used instead of the checkout.
    /// </summary>
    public string? Directory { get; init; }

    /// <summary>Where the shared workspace is mounted, if not at the workflow's base.</summary>
    public string? WorkspaceBase { get; init; }

    /// <summary>
    /// Whether the workspace's extra folders are mounted. They are not mounted in a container that is trusted for its
    /// image, because an earlier step could put programs there that shadow the image's programs.
    /// </summary>
    public bool SeesExtraFolders { get; init; } = true;

    public string? User { get; init; }

    public bool Privileged { get; init; }

    /// <summary>The host name under which the workflow's other containers reach this container.</summary>
    public string? Hostname { get; init; }

    public IReadOnlyList<Port> Ports { get; init; } = [];

    public IReadOnlyList<Mount> Mounts { get; init; } = [];

    /// <summary>Each is <c>host[:container[:permissions]]</c>.</summary>
    public IReadOnlyList<string> Devices { get; init; } = [];

    public IReadOnlyList<string> Dns { get; init; } = [];

    public IReadOnlyList<string> DnsSearch { get; init; } = [];

    /// <summary>Each is <c>name:address</c>.</summary>
    public IReadOnlyList<string> ExtraHosts { get; init; } = [];

    public string? NetworkMode { get; init; }

    public KubernetesOptions? Kubernetes { get; init; }

    /// <summary>JSON by backend name, for options that only that backend understands.</summary>
    public IReadOnlyDictionary<string, string> BackendOptions { get; init; } =
        ReadOnlyDictionary<string, string>.Empty;
}

public enum PullPolicy
{
    IfMissing,

    /// <summary>
    /// An agent refreshes the image if its registry answers; a local run uses the one that is present.
    /// </summary>
    FreshOnAgents,
    Always,
}

public sealed record Port(int Number, string Protocol = "tcp");

[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(HostMount), "host")]
[JsonDerivedType(typeof(TemporaryMount), "temporary")]
[JsonDerivedType(typeof(MemoryMount), "memory")]
public abstract record Mount(string Target);

/// <summary>A path on the host, or a volume that outlives the workflow.</summary>
public sealed record HostMount(string Source, string Target, string? Mode = null) : Mount(Target);

/// <summary>A volume that the workflow's steps share by name, deleted with the workflow.</summary>
public sealed record TemporaryMount(string Name, string Target) : Mount(Target);

/// <summary>A tmpfs. <paramref name="Options"/> are those of mount(8), such as <c>size=1048576</c>.</summary>
public sealed record MemoryMount(string Target, string Options = "") : Mount(Target);
