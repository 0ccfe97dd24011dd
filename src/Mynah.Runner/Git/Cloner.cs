using System.Collections.ObjectModel;
using Mynah.Pipelines.Plans;
using Mynah.Runner.Files;
using Mynah.Runner.Host;
using Mynah.Runner.Logs;

namespace Mynah.Runner.Git;

/// <summary>The built-in clone: git runs on this machine, and the result is copied into the workspace.</summary>
internal sealed class Cloner(ICommitSource source, ScratchFolder scratch)
{
    /// <summary>The step's, of which the <see cref="CloneVariables"/> count.</summary>
    public IReadOnlyDictionary<string, string> Variables { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    public async Task CloneAsync(Clone clone, IFileTree tree, StepLog log, CancellationToken cancel)
    {
        var directory = tree.Locate(clone.Directory);
        if (clone.NeedsEmptyDirectory && await HasEntriesAsync(tree, directory, cancel))
        {
            throw new StepException(Fault.Step, $"cannot clone into {directory}, because it is not empty");
        }

        using var folder = scratch.CreateChild();
        var order = new CloneOrder(clone, Variables);
        var commit = await source.UseAsync(
            order,
            log,
            fetched => new Checkout(order.Settings, log, cancel).CreateAsync(fetched, folder.Path),
            cancel);
        var entries = new HostFileTree(folder.Path)
            .ReadAsync(folder.Path, cancel)
            .Where(entry => entry.Path.Length > 0)
            .Select(entry => entry with { Mode = ModeOf(entry, tree) });
        await tree.WriteAsync(directory, entries, cancel);
        log.Note($"Checked out {commit} in {directory}");
    }

    private static ValueTask<bool> HasEntriesAsync(IFileTree tree, string directory, CancellationToken cancel) =>
        tree.ReadAsync(UnixPath.Join(directory, "."), cancel).AnyAsync(entry => entry.Path.Length > 0, cancel);

    /// <summary>Git minds only the executable bit, and this machine's umask must not show in a step.</summary>
    private static UnixFileMode ModeOf(FileEntry entry, IFileTree tree) =>
        tree.FolderMode() & (entry.Mode.HasFlag(UnixFileMode.UserExecute) ? Modes.Open : Modes.OpenFile);
}
