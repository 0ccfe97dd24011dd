using k8s.Models;
using Mynah.Pipelines.Plans;
using Mynah.Pipelines.Quantities;
using Mynah.Runner.Backends;
using Mynah.Runner.Files;

namespace Mynah.Kubernetes.Specs;

/// <summary>Collects a pod's volumes while building each container's mounts.</summary>
internal sealed class Volumes(Workflow workflow)
{
    private const string TokenFolder = "/var/run/secrets/kubernetes.io/serviceaccount";

    private readonly OrderedDictionary<(string Kind, string Key), V1Volume> _volumes = [];

    public IList<V1Volume> All => [.. _volumes.Values];

    /// <summary>Returns the claim's name. Underscores, which Docker allows, become dashes as in Woodpecker.</summary>
    public static string ClaimOf(HostMount mount) => mount.Source.ToLowerInvariant().Replace('_', '-');

    public static string HomeOf(Workflow workflow, Step step) =>
        UnixPath.Resolve("/", workflow.HomeOf(step) ?? PodLayout.PresumedHome);

    public List<V1VolumeMount> ForHelper() => workflow.Workspace is { } workspace
        ?
        [
            Mount(Scratch("steps"), PodLayout.StepsFolder),
            Mount(Scratch("workspace"), workspace.Base),
            .. workspace.ExtraFolders.Select((_, index) => Mount(Folder(index), PodLayout.ExtraFolder(index))),
        ]
        : [Mount(Scratch("steps"), PodLayout.StepsFolder), Mount(Scratch("tools"), PodLayout.ToolsFolder)];

    public List<V1VolumeMount> For(Slot slot)
    {
        List<V1VolumeMount> mounts =
        [
            Mount(Scratch("steps"), PodLayout.OwnFolder, subPath: slot.Name),
            .. Shared(slot),
            .. slot.Container.Mounts.Select((mount, index) => Own(mount, $"{slot.Name} {index}")),
            .. slot.Options.Secrets.Where(secret => secret.File is not null).Select(SecretFiles),
        ];
        if (slot.Step.Action is StartMain)
        {
            mounts.Add(Mount(Scratch("tools"), PodLayout.ToolsFolder, readOnly: true));
        }

        if (slot.Options.ServiceAccount is not null)
        {
            mounts.Add(Mount(Add("token", "", Token()), TokenFolder, readOnly: true));
        }

        return [.. mounts.DistinctBy(mount => mount.MountPath)];
    }

    private IEnumerable<V1VolumeMount> Shared(Slot slot)
    {
        if (workflow.Workspace is not { } workspace || (slot.IsDetached && slot.Options.LeavesWorkspaceOut))
        {
            yield break;
        }

        yield return Mount(Scratch("workspace"), slot.Container.WorkspaceBase ?? workspace.Base);
        foreach (var (index, folder) in workspace.ExtraFolders.Index().Where(_ => slot.Container.SeesExtraFolders))
        {
            yield return Mount(Folder(index), UnixPath.Resolve("/", folder, HomeOf(workflow, slot.Step)));

            // A second mount, which the script links to if its real home folder is different.
            if (folder.StartsWith('~') && slot.RunsScript)
            {
                yield return Mount(Folder(index), PodLayout.ExtraFolder(index));
            }
        }
    }

    private V1VolumeMount Own(Mount mount, string key) => mount switch
    {
        HostMount claim => Mount(
            Add("claim", ClaimOf(claim), new() { PersistentVolumeClaim = new() { ClaimName = ClaimOf(claim) } }),
            claim.Target,
            readOnly: IsReadOnly(claim.Mode)),
        TemporaryMount temporary => Mount(Add("temporary", temporary.Name, new() { EmptyDir = new() }), mount.Target),
        MemoryMount memory => Mount(
            Add("memory", key, new() { EmptyDir = new() { Medium = "Memory", SizeLimit = SizeOf(memory) } }),
            memory.Target,
            readOnly: IsReadOnly(memory.Options)),
        _ => throw new ArgumentOutOfRangeException(nameof(mount)),
    };

    private V1VolumeMount SecretFiles(ClusterSecret secret) => Mount(
        Add("secret", secret.Name, new() { Secret = new() { SecretName = secret.Name } }),
        secret.File!,
        readOnly: true,
        secret.Key);

    /// <summary>The service account volume that Kubernetes would otherwise mount in every container.</summary>
    private static V1Volume Token() => new()
    {
        Projected = new()
        {
            Sources =
            [
                new() { ServiceAccountToken = new() { Path = "token" } },
                new() { ConfigMap = new() { Name = "kube-root-ca.crt", Optional = true } },
                new()
                {
                    DownwardAPI = new()
                    {
                        Items = [new() { Path = "namespace", FieldRef = new() { FieldPath = "metadata.namespace" } }],
                    },
                },
            ],
        },
    };

    private static bool IsReadOnly(string? options) => (options ?? "").Split(',').Contains("ro");

    private static ResourceQuantity? SizeOf(MemoryMount mount) => mount.Options
        .Split(',')
        .Select(option => option.Split('=') is ["size", var size] && Quantity.Measure(size) > 0 ? size : null)
        .LastOrDefault(size => size is not null) is { } bytes
            ? new ResourceQuantity(bytes)
            : null;

    private static V1VolumeMount Mount(string volume, string path, bool readOnly = false, string? subPath = null) =>
        new() { Name = volume, MountPath = path, ReadOnlyProperty = readOnly ? true : null, SubPath = subPath };

    private string Folder(int index) => Add("folder", $"{index}", new() { EmptyDir = new() });

    private string Scratch(string kind) => Add(kind, "", new() { EmptyDir = new() });

    private string Add(string kind, string key, V1Volume volume)
    {
        volume.Name = key.Length == 0 ? kind : $"{kind}-{_volumes.Count}";
        _volumes.TryAdd((kind, key), volume);
        return _volumes[(kind, key)].Name;
    }
}
