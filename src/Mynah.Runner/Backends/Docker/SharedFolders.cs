using System.Runtime.CompilerServices;
using Mynah.Pipelines.Plans;
using Mynah.Runner.Files;
using DockerMount = Docker.DotNet.Models.Mount;

namespace Mynah.Runner.Backends.Docker;

/// <summary>
/// The volumes that a workflow's containers share. The runner accesses their files through a container that has an
/// empty image and is never started.
/// </summary>
internal sealed class SharedFolders : IFileTree, IHasHostFolder
{
    private const string Workspace = "workspace";
    private const string ExtraRoot = "/.mynah-folder-";
    private const string TemporaryRoot = "/.mynah-volume-";

    private readonly WorkflowResources _resources;
    private readonly SharedWorkspace _workspace;
    private readonly List<string> _temporaryVolumes;
    private readonly Lazy<Task<ContainerFiles>> _files;

    public SharedFolders(WorkflowResources resources, Images images, SharedWorkspace workspace, IEnumerable<Step> steps)
    {
        _resources = resources;
        _workspace = workspace;
        _temporaryVolumes =
        [
            .. steps
                .Where(step => step.Skip is null)
                .SelectMany(step => (step.Action as RunContainer)?.Container.Mounts ?? [])
                .OfType<TemporaryMount>()
                .Select(mount => mount.Name)
                .Distinct(),
        ];
        _files = new(() => OpenAsync(images));
    }

    public bool IsShared => true;

    public IReadOnlyList<string> ExtraFolders => _workspace.ExtraFolders;

    /// <summary>The owner to report for every file, on an engine that does not report owners.</summary>
    public FileOwner? PresumedOwner { get; set; }

    public string CheckoutFor(Container? container) => _workspace.CheckoutFor(container);

    /// <summary>Makes the folders writable by every user. Not needed if all steps run as root.</summary>
    public Task OpenToAllAsync() => _files.Value;

    public Task<List<DockerMount>> MountsAsync(Container container, string home) => MountsAsync(
        container.WorkspaceBase ?? _workspace.Base,
        container.SeesExtraFolders ? ExtraFolders.Select(folder => UnixPath.Resolve("/", folder, home)) : []);

    public string Locate(string directory) => _workspace.Locate(directory, index => ExtraRoot + index);

    public async Task<FileKind?> KindAsync(string path, CancellationToken cancel) =>
        await (await _files.Value).KindAsync(path, cancel);

    public async IAsyncEnumerable<FileEntry> ReadAsync(string path, [EnumeratorCancellation] CancellationToken cancel)
    {
        await foreach (var entry in (await _files.Value).ReadAsync(path, cancel))
        {
            yield return PresumedOwner is { } owner ? entry with { Owner = owner } : entry;
        }
    }

    public async Task WriteAsync(string directory, IAsyncEnumerable<FileEntry> entries, CancellationToken cancel) =>
        await (await _files.Value).WriteAsync(directory, entries, cancel);

    public async Task<HostFolder?> FindHostFolderAsync(string directory, CancellationToken cancel) =>
        UnixPath.Below(_workspace.Base, directory) is { } relative
        && await _resources.FindVolumeFolderAsync(Workspace) is { } root
        && await _resources.FindVolumeFolderAsync("staging") is { } staging
            ? new HostFolder(staging, root, relative) { FolderMode = Modes.Open }
            : null;

    private async Task<List<DockerMount>> MountsAsync(string workspaceBase, IEnumerable<string> extraTargets)
    {
        // The image's files are not copied into the workspace, but are copied into an empty cached folder.
        List<DockerMount> mounts = [Mount(await _resources.VolumeAsync(Workspace), workspaceBase, noCopy: true)];
        foreach (var (index, target) in extraTargets.Index())
        {
            mounts.Add(Mount(await _resources.VolumeAsync($"folder {index}"), target, noCopy: false));
        }

        return mounts;
    }

    private static DockerMount Mount(string volume, string target, bool noCopy) =>
        new() { Type = "volume", Source = volume, Target = target, VolumeOptions = new() { NoCopy = noCopy } };

    // Several steps may await this task, so none of them may cancel it.
    private async Task<ContainerFiles> OpenAsync(Images images)
    {
        var holder = ContainerSettings.ForFiles(await images.EmptyAsync(CancellationToken.None));
        holder.HostConfig!.Mounts = await MountsAsync(
            _workspace.Base,
            ExtraFolders.Select((_, index) => ExtraRoot + index));
        foreach (var (index, name) in _temporaryVolumes.Index())
        {
            var volume = await _resources.TemporaryVolumeAsync(name);
            holder.HostConfig.Mounts.Add(Mount(volume, TemporaryRoot + index, noCopy: true));
        }

        var files = new ContainerFiles(_resources, await _resources.CreateAsync(holder)) { IsShared = true };

        var checkout = CheckoutFor(null);
        var mounts = holder.HostConfig.Mounts.Select(mount => mount.Target!).ToList();
        var folders = UnixPath.Parents(checkout).Append(checkout).Union(mounts).ToList();

        // Podman writes to a volume only if the copy starts inside it. Docker does not change the copy's start folder.
        foreach (var start in _resources.Engine.IsPodman ? mounts : ["/"])
        {
            var entries = folders
                .Select(folder => UnixPath.Below(start, folder))
                .OfType<string>()
                .Select(folder => new FileEntry(folder.Length > 0 ? folder : ".", FileKind.Directory, Modes.Open));
            await files.PutAsync(start, entries.ToAsyncEnumerable(), CancellationToken.None);
        }

        return files;
    }
}
