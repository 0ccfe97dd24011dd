using Docker.DotNet.Models;
using Mynah.Pipelines.Plans;
using Mynah.Runner.Backends.Preparation;
using Mynah.Runner.Files;
using Mynah.Runner.Logs;

namespace Mynah.Runner.Backends.Docker;

/// <param name="Complete">Sets what the container runs.</param>
/// <param name="Home">The step's own <c>HOME</c>, if it sets one.</param>
/// <param name="Log">Null for a container that is started ahead of its step.</param>
internal sealed record LaunchOptions(Action<CreateContainerParameters> Complete, string? Home, StepLog? Log);

/// <summary>Creates a workflow's containers, each with the workspace, the network and an output file.</summary>
internal sealed class StepContainers(WorkflowResources resources, WorkflowImages images, SharedFolders? shared)
{
    public WorkflowResources Resources => resources;

    public WorkflowImages Images => images;

    /// <summary>Null if every step gets a new network namespace.</summary>
    public NetworkNamespacePool? NamespacePool { get; init; }

    /// <summary>The main container. Containers created after it share its network.</summary>
    public DockerContainer? Main { get; set; }

    public string DirectoryOf(Container container, Image image) =>
        UnixPath.Resolve(shared?.CheckoutFor(container) ?? image.Directory, container.Directory ?? ".");

    public async Task<StartedContainer> StartAsync(
        Container container,
        Image image,
        LaunchOptions launch,
        CancellationToken cancel)
    {
        try
        {
            return await StartWithAsync(_ => { });
        }
        catch (StepException error) when (container.Privileged && Capabilities.WereRefused(error))
        {
            launch.Log?.Note(Capabilities.Warning);
            return await StartWithAsync(Capabilities.GrantAvailable);
        }

        async Task<StartedContainer> StartWithAsync(Action<HostConfig> adjust)
        {
            var hasInput = false;
            var made = await CreateAsync(container, image, launch.Home, Complete, cancel);
            return new StartedContainer(made, image, await made.StartAsync(hasInput));

            void Complete(CreateContainerParameters settings)
            {
                launch.Complete(settings);
                adjust(settings.HostConfig!);
                hasInput = settings.OpenStdin;
            }
        }
    }

    private async Task<DockerContainer> CreateAsync(
        Container container,
        Image image,
        string? home,
        Action<CreateContainerParameters> complete,
        CancellationToken cancel)
    {
        var joined = Main is null ? container : container with { NetworkMode = $"container:{Main.Name}" };
        var settings = await ContainerSettings.ForAsync(joined, image, resources);
        settings.WorkingDir = DirectoryOf(container, image);
        complete(settings);
        if (shared is null)
        {
            return await resources.CreateAsync(settings, Main);
        }

        var user = container.User ?? image.Config.User;
        var inHome = shared.ExtraFolders.Where(folder => container.SeesExtraFolders && folder.StartsWith('~')).ToList();
        var account = inHome.Count > 0 || resources.Engine.IsPodman
            ? await FindAccountAsync(image, user, cancel)
            : new ContainerUser(default, "/");
        home = UnixPath.Resolve("/", home ?? image.Variable("HOME") ?? account.Home);
        settings.HostConfig!.Mounts = [.. await shared.MountsAsync(container, home), .. settings.HostConfig.Mounts!];
        if (ContainerUser.IsRoot(user))
        {
            return await resources.CreateAsync(settings);
        }

        // Podman reports root as every file's owner. Restoring files as this user lets both users write to them.
        if (resources.Engine.IsPodman)
        {
            shared.PresumedOwner = account.Owner;
        }

        await shared.OpenToAllAsync();
        var made = await resources.CreateAsync(settings);

        // The engine creates a mount's parent folders as root, so the user could not write beside the mount.
        var files = new ContainerFiles(resources, made);
        List<FileEntry> entries = [FileEntry.Of(StartGate.OutputFile[1..], [], Modes.OpenFile)];
        foreach (var parent in inHome.SelectMany(folder => UnixPath.Parents(folder[2..])).Distinct())
        {
            var path = UnixPath.Join(home, parent);
            if (await files.KindAsync(path, cancel) != FileKind.SymbolicLink)
            {
                entries.Add(new FileEntry(path[1..], FileKind.Directory, Modes.Folder) { Owner = account.Owner });
            }
        }

        await files.PutAsync("/", entries.ToAsyncEnumerable(), cancel);
        return made;
    }

    private async Task<ContainerUser> FindAccountAsync(Image image, string? user, CancellationToken cancel)
    {
        if (ContainerUser.IsRoot(user))
        {
            return new ContainerUser(default, "/root");
        }

        var probe = await resources.CreateAsync(ContainerSettings.ForFiles(image));
        return await ContainerUser.FindAsync(new ContainerFiles(resources, probe), user, cancel);
    }
}
