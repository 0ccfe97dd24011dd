using System.Collections.ObjectModel;
using Mynah.Pipelines.Plans;
using Mynah.Runner.Files;
using Mynah.Runner.Host;
using Mynah.Runner.Logs;

namespace Mynah.Runner.Git;

/// <summary>The built-in clone: git runs on this machine, and the result goes into the workspace.</summary>
internal sealed class Cloner(ICommitSource source, ScratchFolder scratch)
{
    /// <summary>The step's variables. Only the <see cref="CloneVariables"/> are used.</summary>
    public IReadOnlyDictionary<string, string> Variables { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    public async Task CloneAsync(Clone clone, IFileTree tree, StepLog log, CancellationToken cancel)
    {
        var directory = tree.Locate(clone.Directory);
        if (clone.NeedsEmptyDirectory && await HasEntriesAsync(tree, directory, cancel))
        {
            throw new StepException(Fault.Step, $"cannot clone into {directory}, because it is not empty");
        }

        var hostFolder = tree is IHasHostFolder near ? await near.FindHostFolderAsync(directory, cancel) : null;
        using var folder = hostFolder is null ? scratch.CreateChild() : ScratchFolder.CreateIn(hostFolder.Staging);
        var request = new CloneRequest(clone, Variables);

        // File modes in the workspace must not depend on this machine's umask.
        var checkout = new Checkout(request.Settings, Modes.Open & ~tree.FolderMode(), log, cancel);
        var commit = await source.UseAsync(request, log, fetched => checkout.CreateAsync(fetched, folder.Path), cancel);
        if (hostFolder?.TryMoveIn(folder.Path) != true)
        {
            var entries = new HostFileTree(folder.Path).ReadAsync(folder.Path, cancel);
            await tree.WriteAsync(directory, entries.Where(entry => entry.Path.Length > 0), cancel);
        }

        log.Note($"Checked out {commit} in {directory}");
    }

    private static ValueTask<bool> HasEntriesAsync(IFileTree tree, string directory, CancellationToken cancel) =>
        tree.ReadAsync(UnixPath.Join(directory, "."), cancel).AnyAsync(entry => entry.Path.Length > 0, cancel);
}
